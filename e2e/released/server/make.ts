// Makes the archives of a release, from a built checkout of it: npx jiti e2e/released/server/make.ts CHECKOUT
// Its SQL is that of the first release. Archives that have been committed are never made again.

import { execFileSync, spawnSync } from 'node:child_process';
import { createECDH, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { KILL_SWITCH } from '../../nmh/kill-switch.fixture.ts';
import { dump, newDatabase, Postgres } from '../../postgres.fixture.ts';
import { Client } from '../../server/client.fixture.ts';
import { deliver } from '../../server/lmtp.fixture.ts';
import { codeOf, confirmedClient, runSql, tokenOf } from '../../server/people.fixture.ts';
import { refusal } from '../../server/relay.fixture.ts';
import { letter, type MailTree, Site } from '../../server/site.fixture.ts';
import { Outside, POP_LOGIN, RELAY_LOGIN } from './outside.fixture.ts';
import { ADA, DAN, KIM, MADE_IN, MO } from './release.fixture.ts';

const checkout = resolve(process.argv[2] ?? '');
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const FAR = Date.UTC(9000, 0);

async function until(isSo: () => unknown) {
  for (let tries = 0; !(await isSo()); tries++) {
    if (tries > 600) throw new Error(`it never came to pass: ${isSo}`);
    await setTimeout(100);
  }
}

async function run(site: Site, line: string) {
  const { status, output } = await site.run(line.split(' '));
  if (status !== 0) throw new Error(`${line}: ${output}`);
  return output;
}

async function addPeople(site: Site) {
  const files = {
    'inbox/1': letter('Mounted'),
    'inbox/.mh_sequences': 'unseen: 1\n',
    ...Object.fromEntries([2, 5, 8, 9].map((number) => [`gaps/${number}`, letter(`Was ${number}`)])),
    'gaps/.mh_sequences': 'unseen: 5 9\n',
  };
  const mounted = site.tree('mo', files);
  for (const address of [ADA, KIM, DAN]) site.addUser(address);
  site.addUser(MO, mounted);
  await run(site, `user set ${ADA} --role admin`);
  await run(site, `user set ${KIM} --add-address sales@example.org --add-address k@example.org`);
  await run(site, `user set ${KIM} --quota 50 --send-limit 40`);
  await run(site, `user set ${DAN} --add-address daniel@example.org`);
  await run(site, `user disable ${DAN}`);
  return { mounted, invitation: tokenOf(/http\S+/.exec(await run(site, 'user invite new@example.org'))[0]) };
}

async function useAsAdmin(site: Site, outside: Outside) {
  const ada = await confirmedClient(site, ADA);
  const { secret: totpSecret } = await ada.api.account.startTotp.mutate();
  const { recoveryCodes } = await ada.api.account.finishTotp.mutate({ secret: totpSecret, code: codeOf(totpSecret) });
  const keys = {
    p256dh: createECDH('prime256v1').generateKeys('base64url'),
    auth: randomBytes(16).toString('base64url'),
  };
  await ada.api.push.set.mutate({ subscription: { endpoint: `https://localhost:${outside.popPort}/device`, keys } });
  await new Client(site).api.session.signIn.mutate({ address: 'nobody@example.org', password: 'x' }).catch(() => {});
  return { adminCookie: ada.cookie, totpSecret, recoveryCodes };
}

async function useAsMember(site: Site, outside: Outside) {
  const kim = await confirmedClient(site, KIM);
  const { api } = kim;
  const { id } = (await api.session.current.query()).account;
  const home = join(site.data, 'mail', id);
  const tokens = {};
  for (const access of ['full', 'read'])
    tokens[access] = (await api.account.createToken.mutate({ name: access, access })).token;

  const identity = (address) => ({ name: 'Kim Müller', address, signature: 'Kim' });
  await api.preferences.setIdentities.mutate({ identities: [KIM, 'sales@example.org'].map(identity) });
  await api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  await api.preferences.setImageSender.mutate({ address: 'sender@example.net', isTrusted: true });
  await api.search.save.mutate({ name: 'Plans', query: 'plans' });
  const relay = { host: '127.0.0.1', port: outside.relay.port, security: 'none', ...RELAY_LOGIN };
  await api.preferences.setRelay.mutate({ relay });
  await api.fetching.set.mutate({
    protocol: 'pop3',
    host: 'localhost',
    port: outside.popPort,
    security: 'tls',
    ...POP_LOGIN,
  });
  await until(async () => (await api.fetching.list.query()).remotes[0].checkedAt);

  await kim.send({ To: 'lee@example.net', Subject: 'Gone already' });
  await until(async () => (await api.outbox.list.query()).length === 0);

  const rules = ['subject onward qpipe A "rcvdist far@example.com"', 'subject plans pipe R "touch ran"'];
  writeFileSync(join(home, '.maildelivery'), `${rules.join('\n')}\n`, { mode: 0o600 });
  let isTried = false;
  outside.relay.onMessage = () => {
    isTried = true;
    throw refusal(451, 'Later');
  };
  for (const subject of ['Plans', 'Filed and back', 'Asleep', 'Onward']) await deliver(site, letter(subject), [KIM]);
  await until(() => isTried);

  const applied = { id: randomUUID(), type: 'refile', messages: [await kim.reference('Filed and back')], to: 'done' };
  for (const folder of ['done', 'snoozed']) await kim.apply({ type: 'make-folder', folder });
  await kim.apply(applied);
  await kim.apply({ type: 'refile', messages: [await kim.reference('Filed and back', 'done')], to: 'inbox' });
  await kim.apply({ type: 'refile', messages: [await kim.reference('Asleep')], to: 'snoozed', wakeAt: FAR });

  const origin = { kind: 'reply', message: await kim.reference('Plans') };
  const attachments = [await (await kim.upload('plan.txt', 'The plan.\n')).json()];
  const fields = { To: 'sender@example.net', Subject: 'Re: Plans', 'In-Reply-To': '<Plans@example.net>' };
  const draft = await kim.save(fields, { attachments, origin });
  const scheduled = { id: randomUUID(), draft, origin, at: FAR };
  await api.outbox.add.mutate(scheduled);

  writeFileSync(join(home, 'Mail/drafts/9'), `To: ${KIM}\nSubject: By hand\nEnvelope-From: ${KIM}\n--------\nHello.\n`);
  await until(async () => (await kim.rows('drafts')).length === 2);
  const { draft: sealed } = await api.drafts.open.query(await kim.reference('By hand', 'drafts'));
  await until(async () => (await api.search.find.query({ query: 'plans', offset: 0, count: 9 })).total > 0);
  const [rows, { cursor }] = [await kim.rows(), await api.sync.pull.query({})];
  const references = Object.fromEntries(rows.map(({ subject, reference }) => [subject, reference]));
  const answers = { preferences: await api.preferences.get.query(), news: await api.delivery.news.query() };
  return { id, cookie: kim.cookie, tokens, applied, scheduled, sealed, references, cursor, answers };
}

/** Kills `folder -pack` at the first step at which some messages have moved, and some have not. */
function interruptPack(site: Site, tree: MailTree) {
  const killSwitch = join(site.directory, 'kill.cjs');
  writeFileSync(killSwitch, KILL_SWITCH);
  const before = tree.messages('gaps');
  for (let at = 1; !existsSync(tree.path('gaps/1')) || existsSync(tree.path('gaps/5')); at++) {
    const sequences = tree.read('gaps/.mh_sequences');
    if (at > 1) {
      rmSync(tree.path('gaps'), { recursive: true });
      for (const [number, text] of Object.entries(before)) tree.write(`gaps/${number}`, text);
      tree.write('gaps/.mh_sequences', sequences);
    }
    const env = { PATH: process.env.PATH, HOME: tree.home, KILL_AT: `${at}`, NODE_OPTIONS: `--require ${killSwitch}` };
    if (spawnSync(site.program, ['folder', '+gaps', '-pack'], { env }).signal === null)
      throw new Error('it was not killed');
  }
  if (!existsSync(tree.path('gaps/.mailhouse-journal'))) throw new Error('the pack left no journal');
}

/** Puts off whatever the calendar would end or start, and adds the rows that only an authenticator could. */
function makeTimeless(site: Site) {
  const far = `'${new Date(FAR).toISOString().replace('Z', '+00:00')}'`;
  const times = 'Session.expiresAt Link.expiresAt Operation.createdAt AuditEvent.at DraftOrigin.savedAt';
  const updates = `${times} Redistribution.dueAt FetchSource.dueAt`
    .split(' ')
    .map((each) => each.split('.'))
    .map(([table, column]) => `UPDATE "${table}" SET "${column}" = ${far} WHERE "${column}" IS NOT NULL;`);
  const bytes = site.env.MAILHOUSE_DATABASE_URL ? `'\\x00ff0a'` : `x'00ff0a'`;
  runSql(
    site,
    `${updates.join('\n')}
    INSERT INTO "Passkey" SELECT 'AP8K', "id", 'A key', ${bytes}, 7, "createdAt", NULL FROM "Account" WHERE "address" = '${ADA}';
    INSERT INTO "SpentChallenge" VALUES ('spent', ${far});`,
  );
}

function pack(name: string, members: string[]) {
  const archive = join(import.meta.dirname, `${version}-${name}.tar.gz`);
  execFileSync('tar', ['-czf', archive, '--format=pax', '--owner=0', '--group=0', '--numeric-owner', ...members], {
    cwd: MADE_IN,
  });
}

async function make(dialect: string, databaseUrl?: string) {
  mkdirSync(MADE_IN);
  const outside = await new Outside(MADE_IN).start();
  const env = { ...outside.env, MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_DATABASE_URL: databaseUrl };
  const site = Object.assign(new Site(env, MADE_IN), { program: join(checkout, 'bin/mailhouse') });
  try {
    const { mounted, invitation } = await addPeople(site);
    await site.start();
    const facts = { invitation, ...(await useAsAdmin(site, outside)), ...(await useAsMember(site, outside)) };
    await site.stop();
    makeTimeless(site);
    const listed = JSON.parse(await run(site, 'user list --json'));
    const write = (more = {}) =>
      writeFileSync(join(MADE_IN, 'facts.json'), JSON.stringify({ ...facts, listed, ...more }));
    if (!databaseUrl) {
      await run(site, `backup ${join(MADE_IN, 'backup')}`);
      write();
      pack('backup', ['facts.json', 'backup']);
    }

    interruptPack(site, mounted);
    const files = readdirSync(MADE_IN, { recursive: true, encoding: 'utf8' }).filter((name) => /\/\d+$/.test(name));
    write({ inodes: Object.fromEntries(files.map((name) => [statSync(join(MADE_IN, name)).ino, name])) });
    if (databaseUrl) writeFileSync(join(MADE_IN, 'database.sql'), dump(databaseUrl, ['--no-owner', '--inserts']));
    pack(dialect, ['facts.json', 'data', 'mo', ...(databaseUrl ? ['database.sql'] : [])]);
  } finally {
    await site.dispose();
    await outside.stop();
  }
}

await make('sqlite');
const postgres = await new Postgres().start();
await make('postgresql', newDatabase(postgres.url)).finally(() => postgres.dispose());
