import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { requireProgram } from '../programs.ts';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const FOLDERS = ['a', 'b', 'c', 'd'];
const OLD = Array.from({ length: 1200 }, (_, at) => `old ${at}`);
const BACKUPS = Number(process.env.MAILHOUSE_TEST_RUNS ?? 2);
const QUIET_FOLDERS = Number(process.env.MAILHOUSE_TEST_FOLDERS ?? 1100);
const FEW_DESCRIPTORS = ['sh', '-c', 'ulimit -n 1024 && exec "$@"', 'sh'];
const nmh = requireProgram('nmh');

/** The subjects in a tree, and those of its messages in `flagged`. */
function survey(root: string) {
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => /\/\d+$/.test(name));
  const subjectOf = (path: string) => /^Subject: (.*)/m.exec(readFileSync(join(root, path), 'utf8'))?.[1];
  const sequences = join(root, 'sorted/.mh_sequences');
  const flagged = existsSync(sequences) && /^flagged: (\d+)$/m.exec(readFileSync(sequences, 'utf8'))?.[1];
  return { subjects: new Set(paths.map(subjectOf)), flagged: flagged && subjectOf(`sorted/${flagged}`) };
}

test('no message of 1,100 folders goes missing while mail arrives, and is refiled, packed, sorted and renamed', async () => {
  const site = new Site({ MAILHOUSE_LMTP_PORT: '0' });
  onTestFinished(() => site.dispose());
  const files = OLD.map((subject, at) => [`${[...FOLDERS, 'sorted', 'named'][at % 6]}/${at + 1}`, letter(subject)]);
  for (let at = 0; at < QUIET_FOLDERS; at++) files.push([`quiet/f${at}/.mh_sequences`, 'cur: 1\n']);
  const tree = site.tree('owner', { ...Object.fromEntries(files), 'sorted/.mh_sequences': 'flagged: 5\n' });
  site.addUser('owner@example.org', tree);
  const owner = await Client.signedIn(await site.start(), 'owner@example.org');
  const { id } = (await owner.api.session.current.query()).account;
  const run = async (line: string) =>
    expect(await owner.api.commands.run.mutate({ line, folder: 'inbox' })).toMatchObject({ status: 0 });

  let isBusy = true;
  const repeat = async (work: (round: number) => unknown) => {
    let round = 0;
    for (; isBusy; await setTimeout(50)) await work(round++);
    return round;
  };
  const arrived: string[] = [];
  const busy = Promise.all([
    repeat(async (round) => {
      expect(await deliver(site, letter(`new ${round}`))).toEqual([250]);
      arrived.push(`new ${round}`);
    }),
    repeat(async (round) => {
      const [from, to] = round % 2 ? 'ab' : 'ba';
      await run(`refile first:100 -src +${from} +${to} -unlink`);
      await run(`folder +${from} -pack`);
      await run(`sortm +sorted ${round % 2 ? '-textfield subject -limit 0' : '-textfield message-id -nolimit'}`);
    }),
    // These two take no lock while they move files.
    repeat(async (round) => {
      const [from, to] = round % 2 ? 'cd' : 'dc';
      if (nmh) tree.nmh(`refile first:100 -src +${from} +${to} -unlink; folder +${from} -pack`);
    }),
    repeat(async (round) => {
      const [from, to] = round % 2 ? ['a/named', 'named'] : ['named', 'a/named'];
      renameSync(tree.path(from), tree.path(to));
      await setTimeout(400);
    }),
  ]);
  try {
    for (let count = 0; count < BACKUPS; count++) {
      const expected = [...OLD, ...arrived];
      const backup = join(site.directory, `backup-${count}`);
      expect(await site.run(['backup', backup], {}, FEW_DESCRIPTORS)).toEqual({
        status: 0,
        output: expect.stringMatching(/^Backed up/),
      });
      const { subjects, flagged } = survey(join(backup, 'mail', id, 'Mail'));
      expect(expected.filter((subject) => !subjects.has(subject))).toEqual([]);
      expect(flagged).toBe('old 4');
    }
  } finally {
    isBusy = false;
    for (const rounds of await busy) expect(rounds).toBeGreaterThan(0);
  }
});
