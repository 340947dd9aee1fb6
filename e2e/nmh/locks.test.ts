import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lockFiles } from '../../packages/store/src/locking/lock.ts';
import { type CommandLine, folderFiles, Home, type Implementation } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';

const range = (length: number) => Array.from({ length }, (_, at) => at + 1);

async function finish(home: Home, implementation: Implementation, line: CommandLine): Promise<string> {
  const child = spawn(...home.invocation(implementation, line));
  let complaints = '';
  child.stderr.on('data', (data) => {
    complaints += data;
  });
  const [status] = await once(child, 'close');
  return `${status}${complaints}`;
}

describeWithNmh('beside nmh', () => {
  describe.concurrent.each(['fcntl', 'dot', 'flock', 'lockf'] as const)('with datalocking: %s', (method) => {
    const makeHome = () =>
      new Home({
        profile: `datalocking: ${method}\n`,
        files: {
          ...folderFiles(
            'inbox',
            range(12).map((number) => `Subject: ${number}\n`),
          ),
          'Mail/inbox/.mh_sequences': 'unseen: 1-12\n',
          ...folderFiles('done', { 1: 'Subject: 0\n', '.mh_sequences': 'old: 1\n' }),
          'Mail/context': 'Current-Folder: inbox\n',
        },
      });

    test("nmh's mark and ours wait for our lock, and keep what was written under it", async () => {
      const home = makeHome();
      const path = `${home.path}/Mail/inbox/.mh_sequences`;
      const [lock] = await lockFiles([path], method);
      const marks = [finish(home, 'nmh', 'mark -seq theirs 1'), finish(home, 'ours', 'mark -seq ours 2')];
      // A command that ignored the lock would have written by the end of this one, and be overwritten below.
      await finish(home, 'ours', 'mhpath; mhpath');
      writeFileSync(path, 'held: 3\n');
      lock?.release();
      expect(await Promise.all(marks)).toEqual(['0', '0']);
      expect(home.read('Mail/inbox/.mh_sequences').split('\n').sort()).toEqual(['', 'held: 3', 'ours: 2', 'theirs: 1']);
    });

    test('marks and refiles made at once all take effect', async () => {
      const home = makeHome();
      const jobs = range(8).map((number) => {
        const line = number > 4 ? `refile ${number} +done` : `mark -seq both ${number}`;
        return finish(home, number % 2 ? 'nmh' : 'ours', line);
      });
      expect(await Promise.all(jobs)).toEqual(Array(8).fill('0'));
      expect(home.run('nmh', 'mark -list -seq both -seq unseen').stdout).toBe('both: 1-4\nunseen: 1-4 9-12\n');
      expect(home.run('nmh', 'scan +done -format %{subject} | sort | xargs').stdout).toBe('0 5 6 7 8\n');
      expect(existsSync(`${home.path}/Mail/inbox/.mh_sequences.lock`)).toBe(false);
    });
  });
});
