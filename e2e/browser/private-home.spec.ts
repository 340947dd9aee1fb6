import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { requireProgram } from '../programs.ts';
import { Agent, mountAgent } from '../server/agent.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { hasNmh, OWNER, test } from './app.fixture.ts';

// Users that every Debian has, and that own nothing.
const [SERVER, HOME_OWNER, STRANGER] = ['nobody', 'daemon', 'bin'];
const as = (user: string) => [
  'setpriv',
  '--reuid',
  user,
  '--regid',
  user === 'nobody' ? 'nogroup' : user,
  '--clear-groups',
];

/** The checkout may lie where only root can go. */
function installForAll(directory: string) {
  const native = ['libsql', '@libsql', '@neon-rs', 'detect-libc', 'koffi', '@koromix', '@node-rs'];
  const built = ['bin', 'apps/cli/dist', 'apps/server/dist', 'apps/web/out', 'prisma/migrations', 'package.json'];
  for (const name of [...built, ...native.map((each) => `node_modules/${each}`)]) {
    const source = join(import.meta.dirname, '../..', name);
    if (existsSync(source)) cpSync(source, join(directory, name), { recursive: true });
  }
  execFileSync('chmod', ['-R', 'a+rX', directory]);
  return join(directory, 'bin/mailhouse');
}

test("a private home is read, filed, received into and sent from, and stays its owner's", async ({
  app,
  page,
  relay,
}) => {
  test.skip(process.getuid?.() !== 0 || !hasNmh, 'it takes root to be two other users, and nmh');
  const { site } = app;
  const tree = site.tree('owner', { 'inbox/1': letter('Minutes'), 'inbox/.mh_sequences': 'unseen: 1\n' });
  const sockets = join(site.directory, 'sockets');
  for (const directory of [site.data, sockets]) mkdirSync(directory);
  chmodSync(site.directory, 0o755);
  chmodSync(sockets, 0o1777);
  execFileSync('chown', [SERVER, site.data]);
  execFileSync('chown', ['-R', `${HOME_OWNER}:`, tree.home]);
  Object.assign(site, { launcher: as(SERVER), program: installForAll(join(site.directory, 'program')) });
  site.env.MAILHOUSE_LMTP_PORT = '0';
  const agentOf = (user: string, home = tree) =>
    Object.assign(new Agent(home, join(sockets, 'owner')), {
      launcher: as(user),
      program: site.program,
      serves: SERVER,
    });
  const nmh = (line: string) => {
    const [program, ...words] = [...as(HOME_OWNER), 'sh', '-ec', line];
    const env = { HOME: tree.home, PATH: `${join(requireProgram('nmh'), '..')}:/usr/bin:/bin` };
    return execFileSync(program, words, { env, encoding: 'utf8', cwd: tree.home });
  };

  execFileSync('chmod', ['-R', 'a+rwX', tree.path('')]);
  expect(() => site.addUser(OWNER, tree)).toThrow(/could not use the files.*mailhouse agent/);
  execFileSync('chmod', ['-R', 'go=', tree.path('')]);
  expect(() => site.addUser(OWNER, tree)).toThrow(/can't read and write.*mailhouse agent/);
  chmodSync(tree.home, 0o700);
  expect(() => site.addUser(OWNER, tree)).toThrow(/may not read.*mailhouse agent/);

  const agent = await agentOf(HOME_OWNER).start();
  const strangerTree = site.tree('stranger');
  const squatter = agentOf(STRANGER, strangerTree);
  try {
    expect((await mountAgent(site, OWNER, agent.socket)).status).toBe(0);
    await page.goto((await site.start()).origin);
    await app.signIn();
    await app.row('Minutes').click();
    await expect(app.message).toContainText('All about Minutes.');
    await app.sendAtOnce();

    await app.button('Reply').click();
    await app.field('Message').fill('Thank you.');
    await app.button('Send').click();
    await expect.poll(() => relay.received.map(({ text }) => text)).toEqual([expect.stringContaining('Thank you.')]);
    await expect.poll(() => tree.read('inbox/1')).toContain('Replied:');

    expect(await deliver(site, letter('Agenda'))).toEqual([250]);
    await app.row('Agenda').click();
    await app.button('Delete').click();
    await expect.poll(() => tree.subjects('trash')).toEqual(['Agenda']);

    expect(nmh('refile 1 -src +trash +inbox; mark +inbox last -sequence mine; scan +inbox mine')).toContain('Agenda');
    expect(nmh('show +outbox last -showproc cat')).toContain('Thank you.');
    await expect(app.row('Agenda')).toBeVisible();
    expect(execFileSync('find', [tree.home, '!', '-user', HOME_OWNER], { encoding: 'utf8' })).toBe('');
    expect((await site.run(['backup', join(sockets, 'backup')], {}, as(SERVER))).status).toBe(0);
    expect(execFileSync('grep', ['-rl', 'All about Agenda', join(sockets, 'backup')], { encoding: 'utf8' })).toContain(
      'inbox',
    );

    // Another user takes the path while the agent is away, and is handed nothing.
    expect(await agent.stop('SIGTERM')).toBe(0);
    execFileSync('chown', ['-R', `${STRANGER}:`, strangerTree.home]);
    await squatter.start();
    expect(await deliver(site, letter('Private'))).toEqual([451]);
    expect(strangerTree.subjects('inbox')).toEqual([]);
  } finally {
    await agent.stop();
    await squatter.stop();
  }
});

/** Runs in the page: whether the device has stored what starting a draft needs. */
async function canBeginOffline() {
  const resultOf = (request) =>
    new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
  const { name } = (await indexedDB.databases()).find((each) => each.name.includes('bodies')) ?? {};
  if (!name) return false;
  const database = await resultOf(indexedDB.open(name));
  const count = await resultOf(database.transaction('answers').objectStore('answers').count('kit'));
  database.close();
  return count > 0;
}

test('while its agent is away the app says so, keeps what is done, and catches up', async ({ app, page, relay }) => {
  const { site } = app;
  const tree = site.tree('owner', { 'inbox/1': letter('Minutes'), 'inbox/2': letter('Agenda') });
  const agent = await new Agent(tree).start();
  try {
    await mountAgent(site, OWNER, agent.socket);
    await page.goto((await site.start()).origin);
    await app.signIn();
    await app.row('Minutes').click();
    await expect(app.message).toContainText('All about Minutes.');
    await app.sendAtOnce();
    await expect.poll(() => page.evaluate(canBeginOffline)).toBe(true);

    await agent.stop();
    await app.button('Delete').click();
    await page.reload();
    await expect(page.getByText('is not answering').first()).toBeVisible();
    await expect(app.rows).toHaveText([/Agenda/]);
    await app.button('Compose').click();
    await app.field('To').fill('out@example.net');
    await app.field('Subject').fill('Written meanwhile');
    await app.button('Send').click();

    await agent.start();
    await expect.poll(() => tree.subjects('trash')).toEqual(['Minutes']);
    await expect.poll(() => relay.received.map(({ to }) => to)).toEqual([['out@example.net']]);
    await expect(page.getByText('is not answering')).toHaveCount(0);
  } finally {
    await agent.stop();
  }
});
