import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readFolder } from '../../packages/store/src/folder-access.ts';
import { openTree } from '../../packages/store/src/tree.ts';
import { message } from './filing-tree.fixture.ts';
import { FILE_TIME, folderFiles, Home } from './home.fixture.ts';
import { KILL_SWITCH } from './kill-switch.fixture.ts';

const inbox = {
  2: message('a', 3),
  3: message('b', 1),
  5: message('c', 2),
  8: message('d', 5) + 'long line\n'.repeat(2000),
  9: message('e', 4),
};
const SEQUENCES: Record<string, string> = { a: 'cur unseen', b: '', c: 'mine unseen', d: 'work', e: 'unseen work' };

function makeHome(profile = ''): Home {
  const files = { ...folderFiles('inbox', inbox), 'Mail/inbox/.mh_sequences': 'cur: 2\nunseen: 2 5 9\nwork: 8-9\n' };
  const home = new Home({ profile, files: { ...files, 'Mail/done/': '', 'kill.cjs': KILL_SWITCH } });
  home.write('Mail/context', `Current-Folder: inbox\natr-mine-${home.path}/Mail/inbox: 5\n`);
  return home;
}

/** Kills `line` before each of its changes in turn, and gives the home that each kill leaves. */
function* killedHomes(line: string, profile?: string): Iterable<Home> {
  for (let at = 1; ; at++) {
    const home = makeHome(profile);
    const env = { KILL_AT: `${at}`, NODE_OPTIONS: '--require ./kill.cjs' };
    const { status } = home.run('ours', line.split(' '), { env });
    yield home;
    if (status === null) continue;
    expect(status).toBe(0);
    expect(at).toBeGreaterThan(5);
    return;
  }
}

function numberedFiles(home: Home, folder: string): string[] {
  const names = readdirSync(`${home.path}/Mail/${folder}`).filter((name) => /^\d+$/.test(name));
  return names.map((name) => home.read(`Mail/${folder}/${name}`));
}

/** Reads the folder as every command does, and gives each message's subject with its sequences. */
async function filed(home: Home, name: string): Promise<[string, string][]> {
  const folder = await readFolder(openTree(`${home.path}/.mh_profile`, { home: home.path, confined: false }), name);
  return folder.messages.map((number) => [
    /Subject: (.)/.exec(home.read(`Mail/${name}/${number}`))?.[1] ?? '',
    [...folder.sequences]
      .flatMap(([sequence, members]) => (members.has(number) ? sequence : []))
      .sort()
      .join(' '),
  ]);
}

describe('after kill -9 at each step', () => {
  test.each(['sortm', 'folder -pack -noprint'])(
    'of %s, each message is there once, with its sequences',
    async (line) => {
      for (const home of killedHomes(line)) {
        expect(new Set(numberedFiles(home, 'inbox'))).toEqual(new Set(Object.values(inbox)));
        expect((await filed(home, 'inbox')).sort()).toEqual(Object.entries(SEQUENCES));
        expect(existsSync(`${home.path}/Mail/inbox/.mailhouse-journal`)).toBe(false);
      }
    },
  );

  test('of refile, each message is in one folder, with its sequences', async () => {
    for (const home of killedHomes('refile -retainsequences 8 9 +done')) {
      const files = [...numberedFiles(home, 'inbox'), ...numberedFiles(home, 'done')];
      expect(new Set(files)).toEqual(new Set(Object.values(inbox)));
      const found = [...(await filed(home, 'done')), ...(await filed(home, 'inbox'))];
      expect(found.map(([subject]) => subject).sort()).toEqual(Object.keys(SEQUENCES));
      expect(Object.fromEntries(found)).toMatchObject({ d: SEQUENCES.d, e: SEQUENCES.e });
    }
  });

  test('of anno, the next command finds the message whole, with or without the field', () => {
    for (const home of killedHomes('anno 8 -component Seen -text yes -nodate', 'datalocking: dot\n')) {
      expect(home.run('ours', ['mark', '-list', '-seq', 'work']).stdout).toBe('work: 8-9\n');
      expect(home.read('Mail/inbox/8').replace(/^Seen: yes\n/, '')).toBe(inbox[8]);
    }
  });
});

test('sortm overwrites no message that is delivered to a number just before it fills it', () => {
  const deliverer = `
    const fs = require('node:fs');
    for (const name of ['linkSync', 'renameSync']) {
      const real = fs[name];
      fs[name] = (from, to) => {
        if (to.endsWith('/inbox/9') && !fs.existsSync(to)) fs.writeFileSync(to, 'Subject: new\\n');
        return real(from, to);
      };
    }
    require('node:module').syncBuiltinESMExports();`;
  const home = makeHome();
  home.write('deliver.cjs', deliverer);
  const { stderr } = home.run('ours', ['sortm'], { env: { NODE_OPTIONS: '--require ./deliver.cjs' } });
  expect(stderr).toContain('message 9 appeared');
  expect(numberedFiles(home, 'inbox').sort()).toEqual([...Object.values(inbox), 'Subject: new\n'].sort());
});

describe('when no more can be written', () => {
  test.each([
    ['ulimit -f 10; anno 8 -component Seen', 'anno: unable to rewrite message 8'],
    ['ulimit -f 0; mark -seq longer all', 'mark: unable to write ~/Mail/inbox/.mh_sequences'],
    ['ulimit -f 0; sortm', 'sortm: unable to write in folder inbox'],
    ['ulimit -f 0; refile -retainsequences 9 +done', 'refile: unable to write ~/Mail/done/.mh_sequences'],
  ])('%s changes nothing', (line, complaint) => {
    const home = makeHome();
    const before = home.snapshot();
    expect(home.run('ours', line)).toEqual({ stdout: '', stderr: `${complaint}: File too large\n`, status: 1 });
    expect(home.snapshot()).toEqual(before);
  });
});

const ELSEWHERE = '/dev/shm';

describe.runIf(existsSync(ELSEWHERE) && statSync(ELSEWHERE).dev !== statSync(tmpdir()).dev)(
  'across file systems',
  () => {
    function farFolder(): string {
      const folder = mkdtempSync(`${ELSEWHERE}/mailhouse-`);
      onTestFinished(() => rmSync(folder, { recursive: true }));
      return folder;
    }

    test('refile copies the bytes and the time, then removes', () => {
      const [home, far] = [makeHome(), farFolder()];
      expect(home.run('ours', `refile 8 +${far}`).status).toBe(0);
      expect(readdirSync(far)).toEqual(['1']);
      expect(readFileSync(`${far}/1`, 'utf8')).toBe(inbox[8]);
      expect(statSync(`${far}/1`).mtimeMs).toBe(FILE_TIME * 1000);
      expect(existsSync(`${home.path}/Mail/inbox/8`)).toBe(false);
    });

    test('a copy that does not fit leaves the sources, and no part of itself', () => {
      const [home, far] = [makeHome(), farFolder()];
      const before = home.snapshot();
      expect(home.run('ours', `ulimit -f 10; refile 5 8 +${far}`).stderr).toMatch(
        /^refile: unable to file .*too large\n$/,
      );
      expect(readdirSync(far)).toEqual([]);
      expect(home.snapshot()).toEqual(before);
    });
  },
);
