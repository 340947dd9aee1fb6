import { randomUUID } from 'node:crypto';
import { readdirSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Agent, mountAgent } from './agent.fixture.ts';
import { Client } from './client.fixture.ts';
import { letter, MailTree, PASSWORD, Site } from './site.fixture.ts';

const WAIT = { timeout: 30_000 };
const DAY_MS = 24 * 3600 * 1000;
const site = new Site();
beforeAll(() => site.start(), 60_000);
afterAll(() => site.dispose());

async function mounted(name: string, files: Record<string, string>, profile?: string) {
  const tree = site.tree(name, files, profile);
  site.addUser(`${name}@example.org`, tree);
  return { tree, client: await Client.signedIn(site, `${name}@example.org`) };
}

const layoutOf = async (client: Client) => (await client.api.sync.pull.query({})).layout;
const fccOf = ({ fields }) => fields.find(({ name }) => name === 'Fcc')?.value;
const newFcc = async (client: Client) => fccOf((await client.api.drafts.start.mutate({ kind: 'new' })).draft);

test('joining takes a name, a recovery address and a view, and the new trash empties itself', async () => {
  const [, token] = /#(\S+)/.exec((await site.run(['user', 'invite', 'kim@example.org'])).output);
  const client = new Client(site);
  const take = (more) => client.api.links.setPassword.mutate({ token, password: PASSWORD, ...more });
  await expect(take({ name: 'Kim\nBcc: x@example.org' })).rejects.toThrow('line break');
  expect(await take({ name: ' Kim Ünal ', recoveryAddress: 'Kim@home.example' })).toMatchObject({ isMhView: false });
  expect((await client.api.account.get.query()).recoveryAddress).toBe('kim@home.example');
  expect(await client.api.preferences.get.query()).toMatchObject({
    identities: [{ name: 'Kim Ünal' }],
    emptiesTrash: true,
  });
});

test('through an agent, roles go to the folders that are there, stay with them, and can be given to others', async () => {
  const names = ['Deleted Items', 'Sent', 'Outbox', 'Drafts', 'Spam', 'inbox', 'kept'];
  const tree = site.tree('imap', Object.fromEntries(names.map((name) => [`${name}/1`, letter(name)])), '');
  const agent = await new Agent(tree).start();
  onTestFinished(() => agent.stop());
  await mountAgent(site, 'imap@example.org', agent.socket);
  const client = await Client.signedIn(site, 'imap@example.org');
  const roles = { drafts: 'Drafts', sent: 'Sent', archive: 'archive', junk: 'Spam', trash: 'Deleted Items' };
  expect(await layoutOf(client)).toMatchObject(roles);
  expect(readdirSync(tree.path('')).sort()).toEqual(names.sort());
  expect(await newFcc(client)).toBe('+Sent');
  expect((await client.api.session.current.query()).account.isMhView).toBe(true);
  expect((await client.api.preferences.get.query()).emptiesTrash).toBe(false);

  // As an app of the first release queued them.
  const message = await client.reference('inbox');
  await client.apply({ type: 'refile', messages: [message], to: 'trash' });
  expect(tree.subjects('Deleted Items')).toEqual(['Deleted Items', 'inbox']);
  expect(await client.apply({ type: 'remove', messages: [{ ...message, folder: 'trash' }] })).toBeUndefined();
  expect(readdirSync(tree.path(''))).not.toContain('trash');

  for (const name of ['Trash', 'outbox', 'Archives']) tree.write(`${name}/1`, letter(name));
  expect(await layoutOf(client)).toMatchObject({ ...roles, archive: 'Archives' });

  const give = (role, folder) => client.api.preferences.setFolderRole.mutate({ role, folder });
  await expect(give('trash', 'inbox')).rejects.toThrow('inbox is the inbox folder');
  await expect(give('trash', '../elsewhere')).rejects.toThrow('There is no folder');
  await give('sent', 'kept');
  expect([(await layoutOf(client)).sent, await newFcc(client)]).toEqual(['kept', '+kept']);
});

test("sent mail goes where the user's form says, also from our forms, until its folder is renamed", async () => {
  const { tree, client } = await mounted('forms', {
    components: 'To:\nFcc: +mine/out\nSubject:\n--------\n',
    'mine/out/1': letter('Old'),
    'Sent/1': letter('Other'),
  });
  const message = await client.reference('Other', 'Sent');
  const replyFcc = async () => fccOf((await client.api.drafts.start.mutate({ kind: 'reply', message })).draft);
  expect([(await layoutOf(client)).sent, await replyFcc()]).toEqual(['mine/out', '+mine/out']);

  // The inbox keeps its role, and the form its say.
  tree.write('components', 'To:\nFcc: inbox\n--------\n');
  expect([(await layoutOf(client)).sent, await newFcc(client)]).toEqual(['mine/out', 'inbox']);

  tree.write('components', 'To:\nFcc: %<{fcc}%{fcc}%|+mine/out%>\n--------\n');
  expect(await client.apply({ type: 'rename-folder', folder: 'mine', to: 'a, b' })).toMatch(/comma/);
  await client.apply({ type: 'rename-folder', folder: 'mine', to: 'ours' });
  expect([await newFcc(client), await replyFcc()]).toEqual(['+ours/out', '+ours/out']);

  // A draft from before the rename.
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  await client.send({ From: 'forms@example.org', To: 'forms@example.org', Subject: 'Late', Fcc: '+mine/out' });
  await expect.poll(() => tree.subjects('ours/out'), WAIT).toEqual(['Old', 'Late']);
});

test("a renamed folder takes its name along, in rules, searches, roles and the terminal's context", async () => {
  const rules = (work: string, old: string, archive: string) =>
    [
      '# work',
      'From  a  +  A  workshop',
      `From b folder A ${work}`,
      `From c ${old}`,
      `From d file A ${archive}`,
      'From e pipe A "sort +work > $HOME/x"',
      '',
    ].join('\n');
  const before = rules('work', 'pipe A "/opt/mh/rcvstore +work/old -seq work"', 'Mail/work/all.mbox');
  const { tree, client } = await mounted('renamer', { 'work/old/1': letter('Old'), 'trash/1': letter('Gone') });
  const context = (name: string) =>
    `Current-Folder: ${name}/old\nFolder-Stack: workshop ${name}\natr-mine-${tree.path(name)}/old: 1\n`;
  tree.write('../.maildelivery', before);
  tree.write('context', context('work'));
  await client.api.search.save.mutate({ name: 'Old', query: 'in:work/old -in:workshop' });

  expect(await client.apply({ type: 'rename-folder', folder: 'work', to: 'inbox' })).toMatch(/inbox exists/);
  expect(await client.apply({ type: 'rename-folder', folder: 'work', to: '$(size)' })).toMatch(/in a rule/);
  expect([tree.read('../.maildelivery'), (await layoutOf(client)).renames]).toEqual([before, undefined]);

  const renames = [
    ['work', 'jobs;x'],
    ['trash', 'bin'],
    ['bin', 'old/bin'],
  ].map(([folder, to]) => ({ id: randomUUID(), folder, to }));
  await client.api.sync.push.mutate({ operations: renames.map((each) => ({ ...each, type: 'rename-folder' })) });
  expect(tree.read('../.maildelivery')).toBe(
    rules('jobs;x', 'qpipe A "/opt/mh/rcvstore +jobs;x/old -seq work"', 'Mail/jobs;x/all.mbox'),
  );
  expect(tree.read('context')).toBe(context('jobs;x'));
  expect((await client.api.preferences.get.query()).savedSearches[0].query).toBe('in:jobs;x/old -in:workshop');
  expect(await layoutOf(client)).toMatchObject({ trash: 'old/bin', renames });

  const { cursor } = await client.api.sync.pull.query({});
  const linkedOut = async () => (await client.api.sync.pull.query({ cursor })).layout?.linkedOut;
  symlinkSync(site.data, tree.path('away'));
  symlinkSync(site.data, tree.path('old/far'));
  await expect.poll(linkedOut, WAIT).toEqual(['away', 'old/far']);
  rmSync(tree.path('old'), { recursive: true });
  await expect.poll(linkedOut, WAIT).toEqual(['away']);
});

test('undoing a snooze brings back the wake time before it, and a stale one does not come back to life', async () => {
  const { client } = await mounted('sleeper', { 'inbox/1': letter('Nap') });
  const awake = await client.reference('Nap');
  const asleep = { key: awake.key, folder: 'snoozed' };
  const wakeTime = () => client.api.messages.wakeTime.query(asleep);
  const times = [1, 2, 3].map((days) => Date.now() + days * DAY_MS);
  const ids = times.map(() => randomUUID());
  const snooze = (at, id = ids[at]) =>
    client.apply({ id, type: 'refile', messages: [at ? asleep : awake], to: 'snoozed', wakeAt: times[at] });
  const move = (to, more = {}) =>
    client.apply({ type: 'refile', messages: [to === 'inbox' ? asleep : awake], to, ...more });
  for (const at of [0, 1, 2]) await snooze(at);
  for (const at of [2, 1]) {
    await client.apply({ type: 'refile', messages: [asleep], to: 'snoozed', undoes: ids[at] });
    expect(await wakeTime()).toBe(times[at - 1]);
  }
  await move('inbox');
  await move('snoozed', { numbers: [1] });
  expect(await wakeTime()).toBe(times[0]);
  await move('inbox', { undoes: ids[0] });
  expect(await wakeTime()).toBeNull();

  // As the first release undoes it.
  await snooze(0, randomUUID());
  await move('inbox', { numbers: [1] });
  expect(await wakeTime()).toBeNull();

  await snooze(0, randomUUID());
  await move('inbox');
  await move('snoozed');
  expect(await wakeTime()).toBeNull();
});

test('mail goes 30 days after it came into the trash, and no sooner for a new index or a new trash; a backup keeps the roles', async () => {
  const here = new Site();
  onTestFinished(() => here.dispose());
  const made = (address) => new MailTree(/in (.*)\/Mail$/m.exec(here.addUser(address))[1], {});
  const [swapped, aging] = [made('swapped@example.org'), made('aging@example.org')];
  const [off, rechosen] = ['off', 'rechosen'].map((name) =>
    here.tree(name, { 'trash/1': letter('Old'), 'bin/1': letter('Kept') }),
  );
  here.addUser('off@example.org', off);
  here.addUser('rechosen@example.org', rechosen);
  await here.start();
  const { api } = await Client.signedIn(here, 'rechosen@example.org');
  await api.preferences.setEmptiesTrash.mutate({ isOn: true });
  swapped.write('letters/1', letter('Never deleted'));
  for (const name of ['trash/1', 'trash/sub/1', 'inbox/1']) aging.write(name, letter(name));
  utimesSync(aging.path('inbox/1'), 1, 1);

  await setTimeout(20);
  const cutOff = Date.now();
  await setTimeout(20);
  renameSync(aging.path('inbox/1'), aging.path('trash/2'));
  renameSync(swapped.path('trash'), swapped.path('former'));
  renameSync(swapped.path('letters'), swapped.path('trash'));
  await api.preferences.setFolderRole.mutate({ role: 'trash', folder: 'bin' });
  const backup = join(here.directory, 'backup');
  expect(await here.run(['backup', backup])).toMatchObject({ status: 0 });
  await here.stop();
  rmSync(join(here.data, 'index'), { recursive: true });

  const clock = join(here.directory, 'clock.cjs');
  writeFileSync(clock, `if (require('worker_threads').isMainThread) Date.now = () => ${cutOff + 30 * DAY_MS};`);
  here.env.NODE_OPTIONS = `--require ${clock}`;
  await here.start();
  await expect.poll(() => aging.subjects('trash'), WAIT).toEqual(['inbox/1']);
  await here.stop();
  const left = [
    aging.subjects('trash/sub'),
    swapped.subjects('trash'),
    off.subjects('trash'),
    rechosen.subjects('bin'),
  ];
  expect(left).toEqual([['trash/sub/1'], ['Never deleted'], ['Old'], ['Kept']]);

  const restored = new Site();
  onTestFinished(() => restored.dispose());
  expect(await restored.run(['restore', backup])).toMatchObject({ status: 0 });
  const client = await Client.signedIn(await restored.start(), 'rechosen@example.org');
  expect([(await layoutOf(client)).trash, (await client.api.preferences.get.query()).emptiesTrash]).toEqual([
    'bin',
    true,
  ]);
});
