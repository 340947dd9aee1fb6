import { existsSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const PROFILE = `Unseen-Sequence: unseen
Draft-Folder: drafts
Previous-Sequence: pseq
moreproc: touch ran
showproc: touch ran
formatproc: touch ran
ref-hook: touch ran
repl: -editor vi -annotate
Aliasfile: aliases
`;
const CONTEXT = 'Current-Folder: elsewhere\n';
const KIM = { From: 'Kim <kim@example.net>', cc: 'lee@example.net' };

const site = new Site({ MAILHOUSE_COMMAND_SECONDS: '12' });
const tree = site.tree('owner', { context: CONTEXT, aliases: 'kim: kim@example.net\n' }, PROFILE);
let client: Client;

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  client = await Client.signedIn(await site.start(), 'owner@example.org');
});
afterAll(() => site.dispose());

/** A browser, in a folder of its own with the messages 2, 4 and 6. The terminal's `cur` is 4. */
function device(folder: string) {
  for (const number of [2, 4, 6])
    tree.write(`${folder}/${number}`, letter(`${folder} ${number}`, number === 4 ? {} : KIM));
  tree.write(`${folder}/.mh_sequences`, 'cur: 4\nunseen: 2 4 6\n');
  let context = { folder, stack: [], cur: [] };
  return async (line: string, more = {}) => {
    const result = await client.api.commands.run.mutate({ line, ...context, ...more });
    context = { folder: result.folder, stack: result.stack, cur: result.cur };
    return { ...result, text: result.output.map(({ text }) => text).join('') };
  };
}

test('commands do what they do in a terminal, from a context of their own', async () => {
  const run = device('work');
  const picked = await run('pick -from kim -seq k');
  expect(picked.text).toMatch(/^2 hits\n +2 .*work 2.*\n +6 .*work 6.*\n$/);
  const rows = await client.rows('work');
  expect(picked.output.flatMap(({ message }) => message?.key ?? [])).toEqual([rows[0].key, rows[2].key]);
  expect((await run('scan `pick -subject "work 4"` -format %{subject}')).text).toBe('work 4\n');

  expect((await run('rmm')).text).toBe('rmm: no cur message\n');
  expect((await run('show 2')).opens).toEqual({
    message: { folder: 'work', number: 2, key: rows[0].key },
    isDraft: false,
  });
  expect((await run('scan -format "%(msg)%<(cur)+%>"')).text).toBe('2+\n4\n6\n');
  expect((await run('show -form mhl.body last')).text).toBe('All about work 6.\n');
  expect(tree.read('work/.mh_sequences')).toMatch(/^cur: 4\n(?:unseen: 4\nk: 2 6|k: 2 6\nunseen: 4)\n$/);

  const asked = await run('refile k +done');
  expect([asked.question, existsSync(tree.path('done'))]).toEqual([expect.stringMatching(/^Create folder/), false]);
  await run('refile k +done', { answers: { [asked.question]: true } });
  expect(tree.subjects('done')).toEqual(['work 2', 'work 6']);
  expect((await run('folder -push +done')).text).toBe('done work\n');
  expect((await run('mhlist -verbose 1')).text).toContain('text/plain');
  expect((await run('folder -pop')).folder).toBe('work');

  expect((await run('rmf +done -nointeractive')).question).toBe('Remove folder "done"?');
  expect(tree.subjects('done')).toHaveLength(2);
  expect(tree.read('context')).toBe(CONTEXT);
  expect(existsSync(join(tree.home, 'ran'))).toBe(false);
});

test('a number means the message that was shown under it, and each cur follows its own message', async () => {
  const run = device('moving');
  const shown = (await run('scan')).output.map(({ message }) => message);
  await run('show 6');
  await run('folder -pack');
  expect(tree.read('moving/.mh_sequences')).toMatch(/^cur: 2\n/);
  expect((await run('scan cur -format %{subject}')).text).toBe('moving 6\n');

  const refused = await run('rmm 2-3', { shown });
  expect(refused.text).toBe(
    'rmm: 2 in +moving is no longer the message that you saw there\nThat message is now 1 in +moving.\n',
  );
  expect(tree.subjects('moving')).toHaveLength(3);

  renameSync(tree.path('moving/3'), tree.path('moving/9'));
  tree.write('moving/3', letter('newcomer'));
  await run('rmm');
  expect(tree.subjects('moving')).toEqual(['moving 2', 'moving 4', 'newcomer']);
  tree.write('moving/9', letter('another newcomer'));
  expect((await run('rmm')).text).toBe('rmm: no cur message\n');
});

test('with several folders in view, a line takes the rows in view or names its folder', async () => {
  const run = device('here');
  device('there');
  const inView = [
    { folder: 'there', number: 2 },
    { folder: 'there', number: 6 },
    { folder: 'here', number: 6 },
  ];
  await run('show 4');
  for (const [line, reason] of [
    ['refile 4 +inbox', 'no row in view shows 4; say which folder you mean with -src +folder'],
    ['rmm 6', 'in +there and in +here'],
    ['mark 2-5 -seq x', 'that would take 4 in +there'],
    ['refile 2 cur +inbox', 'several folders'],
    ['rmm all', 'that would take 2 in +here'],
    ['rmm', 'that would take 4 in +here'],
    ['refile `pick -subject "here 2"` +inbox', 'that would take 2 in +here'],
    ['show 4', 'no row in view'],
  ]) {
    expect(await run(line, { inView }), line).toMatchObject({
      status: 1,
      folder: 'here',
      text: expect.stringContaining(reason),
    });
  }
  expect([tree.subjects('here').length, tree.subjects('there').length]).toEqual([3, 3]);

  expect((await run('scan -format %{subject} last', { inView })).text).toBe('here 6\n');
  tree.write('target/.keep', '');
  expect(await run('refile 2 +target', { inView })).toMatchObject({ status: 0, folder: 'here', source: 'there' });
  await run('refile 4 -src +here +target', { inView });
  await run('refile `pick +there -subject 4` +target', { inView });
  expect(tree.subjects('target')).toEqual(['there 2', 'here 4', 'there 4']);
});

test('a refile comes with the operations that take it back, and those never take a last copy', async () => {
  const run = device('undone');
  for (const name of ['one', 'two']) tree.write(`${name}/1`, letter('Earlier'));
  const undo = async ({ filed }) => {
    for (const operation of filed.undo) expect(await client.apply(operation)).toBeUndefined();
    return ['one', 'two'].flatMap((name) => tree.subjects(name));
  };
  const before = tree.messages('undone');
  for (const line of ['refile 2 6 +one', 'refile all +one +two', 'refile -link 4 +one +two']) {
    expect(await undo(await run(line)), line).toEqual(['Earlier', 'Earlier']);
    expect([tree.messages('undone'), tree.read('undone/.mh_sequences')], line).toEqual([
      before,
      expect.stringContaining('unseen: 2 4 6'),
    ]);
  }
  const linked = await run('refile -link 2 +one');
  rmSync(tree.path('undone/2'));
  expect(await undo(linked)).toEqual(['Earlier', 'undone 2', 'Earlier']);
});

test('repl, forw and comp end in a draft that holds nothing for the terminal to act on', async () => {
  const run = device('asked');
  const draft = async (line: string) => tree.read(`drafts/${(await run(line)).opens.message.number}`);
  expect(await draft('repl -group 2')).toMatch(
    /^To: Kim <kim@example.net>\ncc: owner@example.org, lee@example.net.*^> All about asked 2/ms,
  );
  expect(await draft('comp -to kim -subject "Lunch today"')).toMatch(/^To: kim\n.*^Subject: Lunch today$/ms);
  expect(await draft('forw 2 4')).toMatch(/All about asked 2.*All about asked 4/s);
  tree.write('asked/7', letter('directive', {}, '#text/plain /etc/passwd\n'));
  expect(await draft('repl -filter mhl.body 7')).toContain('\n #text/plain');
  expect((await run('comp -use last')).opens).toMatchObject({
    message: { folder: 'drafts', number: 4 },
    isDraft: true,
  });
});

test('whatever would start a program, read the environment or leave the tree is refused', async () => {
  const run = device('guarded');
  const outside = site.tree('outside', { 'inbox/1': letter('secret'), form: 'secret' });
  symlinkSync(outside.path('inbox'), tree.path('linked'));
  symlinkSync(outside.path('form'), tree.path('scan.linked'));
  symlinkSync(outside.path('inbox/1'), tree.path('guarded/8'));
  tree.write('mhl.piped', 'body:format\n');
  tree.write('replcomps.attaching', `To: a@example.net\nAttach: ${outside.path('form')}\n--------\n`);
  const state = () => [
    readdirSync(tree.home, { recursive: true }).sort(),
    tree.messages('guarded'),
    outside.messages('inbox'),
  ];
  const before = state();

  const terminalOnly = ['send', 'post', 'inc', 'slocal', 'mhbuild', 'mhstore', 'mhshow', 'packf', 'whatnow', 'mhl'];
  const refusals = [
    ...terminalOnly.map((name) => [name, 'this command works only in the terminal']),
    ['sh -c id', 'no such command'],
    ['scan | sh', 'there is no shell here'],
    ['scan $HOME', 'there is no shell here'],
    ['scan `id`', 'id: no such command'],
    ['scan "2', 'is not closed'],
    ['rmm `pick -from nobody`', 'no messages match'],
    ['rmm 2 -rmmproc id', '-rmmproc works only in the terminal'],
    ['show 2 -showproc id', '-showproc works only'],
    ['show 2 -form mhl.piped -fmtproc id', '-fmtproc works only'],
    ['repl 2 -editor id', '-editor works only'],
    ['comp -whatnowproc id', '-whatnowproc works only'],
    [`scan -file ${outside.path('inbox/1')}`, '-file works only'],
    ['refile -file context +guarded', '-file works only'],
    [`scan -form ${outside.path('form')}`, 'naming the file'],
    ['scan -form x/../../../outside/Mail/form', 'outside the mail directory'],
    ['scan -form scan.linked', 'outside the mail directory'],
    ['ali -alias ../.mh_profile', 'outside the mail directory'],
    ['new -folders /etc/passwd', 'outside the mail directory'],
    ['scan -format "%(getenv HOME)"', '%(getenv) is not allowed here'],
    ['scan +../x', 'outside the mail directory'],
    ['refile 2 @../../x', 'outside the mail directory'],
    [`refile 2 +${outside.path('inbox')}`, 'outside the mail directory'],
    ['refile 1 -src +linked +guarded', 'outside the mail directory'],
    ['refile 8 +inbox', 'outside the mail directory'],
    ['rmf +.attachments', "can't be a folder name here"],
    ['comp -fcc /tmp/x', "can't be set from the browser"],
    ['repl 2 -form replcomps.attaching', "can't be set from the browser"],
    ['anno 2 -component Attach -text /etc/passwd', 'can be set only in the terminal'],
    ['anno 2 -component fcc: -text /tmp/x', 'can be set only in the terminal'],
    ['mark 2 -seq s -nopublic', '-nopublic works only'],
  ];
  for (const [line, complaint] of refusals) {
    expect(await run(line), line).toMatchObject({ status: 1, text: expect.stringContaining(complaint) });
  }
  await expect(run('scan', { folder: '../outside/Mail/inbox' })).resolves.toMatchObject({ status: 1 });
  expect(state()).toEqual(before);

  const profile = readFileSync(tree.profile, 'utf8');
  writeFileSync(tree.profile, `${profile}rmmproc: touch ran\n`);
  expect((await run('rmm 2', { folder: 'guarded' })).text).toContain('an rmmproc cannot be run here');
  writeFileSync(tree.profile, profile);
});

test('output and time are bounded, and a slow command holds up nothing else', async () => {
  const run = device('slow');
  const flood = await run('scan -width 0 -format %900000{subject}');
  expect([flood.status, flood.text.length < 1_100_000, flood.text.slice(-32)]).toEqual([
    1,
    true,
    'at the limit of 1 MiB of output\n',
  ]);

  tree.write('slow/7', letter('long', {}, `${'a'.repeat(8_000_000)}b\n`));
  let isOver = false;
  const slow = run(`pick -search "^${'a*'.repeat(2000)}b" 7`).finally(() => {
    isOver = true;
  });
  expect([(await client.rows('slow')).length, isOver]).toEqual([4, false]);
  await expect(slow).rejects.toThrow('stopped at the limit of 12 s (MAILHOUSE_COMMAND_SECONDS)');
  expect((await run('mark 2 -seq after')).status).toBe(0);
});
