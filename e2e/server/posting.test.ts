import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { makeCertificate } from '../certificate.fixture.ts';
import { requireProgram } from '../programs.ts';
import { sender, sharedSender } from './sender.fixture.ts';
import { letter } from './site.fixture.ts';

const PROFILE = 'Unseen-Sequence: unseen\nDraft-Folder: drafts\n';
const TO = { To: 'kim@example.net' };
const account = sharedSender();

test('aliases are expanded, and sighted recipients see neither Bcc nor Dcc', async () => {
  const files = { aliases: 'team: kim@example.net, lee@example.net\n' };
  const { client, relay, queue } = await account({ files, profile: `${PROFILE}Aliasfile: aliases\n` });
  await client.send(
    { To: 'team', Bcc: 'blind@example.net', Dcc: 'distinct@example.net', Subject: 'Grüße' },
    { body: 'Schön.\n' },
  );
  await queue().toEqual([]);
  const [sighted, blind] = relay.received;
  expect(sighted.to).toEqual(['kim@example.net', 'lee@example.net', 'distinct@example.net']);
  expect(sighted.text).toMatch(/^[\0-\x7f]*$/);
  expect(sighted.text).not.toMatch(/blind|distinct|^[BD]cc/im);
  expect(await PostalMime.parse(sighted.text)).toMatchObject({ subject: 'Grüße', text: 'Schön.\n' });
  expect(blind.to).toEqual(['blind@example.net']);
  const { attachments } = await PostalMime.parse(blind.text, { forceRfc822Attachments: true });
  expect(await PostalMime.parse(attachments[0].content)).toMatchObject({ subject: 'Grüße', text: 'Schön.\n' });
});

test('a message that is passed on, in any way, names nobody whom its owner wrote to unseen', async () => {
  const hidden = ['Bcc', 'dcc', 'Fcc', 'Resent-Bcc', 'Prev-Resent-Dcc', 'Replied', 'Forwarded', 'Resent'];
  const fields = Object.fromEntries(hidden.map((name) => [name, 'secret@example.net,\n secret@example.com']));
  const original = (subject) => letter(subject, { ...fields, 'X-Last': 'kept' }, 'The text.\n');
  const files = { 'inbox/1': original('One'), 'inbox/2': original('Two'), 'mhl.all': 'extras:nocomponent\nbody:\n' };
  const { client, relay, queue } = await account({ files });
  const send = async ({ draft, origin }, replaces = undefined) => {
    const fields = draft.fields.map((field) =>
      /^(resent-)?to$/i.test(field.name) ? { ...field, value: TO.To } : field,
    );
    const { stored } = await client.api.drafts.save.mutate({ id: randomUUID(), draft: { ...draft, fields }, replaces });
    await client.api.outbox.add.mutate({ id: randomUUID(), draft: stored, origin });
    await queue().toEqual([]);
    const [{ text }] = relay.received.splice(0);
    expect(text).toContain('The text.');
    expect(text).not.toContain('secret');
    return text;
  };
  const message = await client.reference('One');
  await send(await client.api.drafts.start.mutate({ kind: 'forward', message }));
  for (const kind of ['forward-attached', 'redistribute']) {
    expect(await send(await client.api.drafts.start.mutate({ kind, message })), kind).toContain('X-Last: kept');
  }
  for (const line of ['forw -mime 1', 'forw 1 2', 'forw -noformat 1', 'forw -filter mhl.all 1', 'dist 1']) {
    const { opens } = await client.api.commands.run.mutate({ line, folder: 'inbox', stack: [], cur: [] });
    const opened = await client.api.drafts.open.query(opens.message);
    expect(await send(opened, opened.stored), line).toMatch(/X-Last: +kept/i);
  }
});

test('a draft that is wrong is refused by its cause, and nothing is sent', async () => {
  const files = { aliases: 'ping: pong\npong: ping\n' };
  const { client, relay, owner } = await account({ files, profile: `${PROFILE}Aliasfile: aliases\n` });
  for (const [fields, cause] of [
    [{ To: 'kim@example.net, Lee <lee@' }, /Lee <lee@/],
    [{ To: 'nobody' }, /nobody/],
    [{ To: 'ping' }, /loop.*ping|ping.*loop/],
    [{ Subject: 'Alone' }, /no (recipient|addressee)/i],
    [{ ...TO, From: 'boss@example.org' }, /boss@example.org is not one of/],
    [{ ...TO, From: `${owner}, boss@example.org` }, /multiple From: addresses/],
    [{ ...TO, Subject: 'a\nBcc: x@example.net' }, /line break/],
    [{ ...TO, Attach: '/etc/hostname' }, /can't be set from the browser/],
    [{ ...TO, Fcc: '+../elsewhere' }, /can't be set from the browser/],
    [{ ...TO, Fcc: '\x01/elsewhere' }, /can't be set from the browser/],
    [{ ...TO, Fcc: 'outbox,\x85../elsewhere' }, /can't be set from the browser/],
    [{ ...TO, Fcc: '+.attachments' }, /can't be a folder name/],
    [{ ...TO, 'Envelope-From': 'boss@example.org' }, /can't be set from the browser/],
    [{ 'Resent-To': 'kim@example.net' }, /which message/],
  ]) {
    await expect(client.send(fields), JSON.stringify(fields)).rejects.toThrow(cause);
  }
  expect([await client.api.outbox.list.query(), relay.received]).toEqual([[], []]);
});

test('an alias file that reaches out of the tree stops only the mail that needs an alias', async () => {
  const files = { aliases: 'secrets: </etc/hostname\n' };
  const { client } = await account({ files, profile: `${PROFILE}Aliasfile: aliases\n` });
  await expect(client.send({ To: 'secrets' })).rejects.toThrow(/aliases:1: hostname is outside the mail directory/);
  await expect(client.send(TO)).resolves.toMatchObject({ recipients: [{ address: TO.To }] });
});

test('without a relay, accounts get their mail and other mail is refused with its draft kept', async () => {
  const { client, site, tree, queue } = await sender({ env: { MAILHOUSE_SMTP_URL: '' } });
  const other = site.tree('other');
  site.addUser('other@example.org', other);
  await expect(client.send({ To: 'other@example.org, kim@example.net', Subject: 'Out' })).rejects.toThrow(
    /no relay.*kim@example.net.*MAILHOUSE_SMTP_URL/,
  );
  await client.send({ To: 'Other@example.org', Subject: 'In' });
  await queue().toEqual([]);
  expect([other.subjects('inbox'), tree.subjects('drafts')]).toEqual([['In'], ['Out']]);
  expect(other.read('inbox/.mh_sequences')).toBe('unseen: 1\n');
  expect(other.read('inbox/1')).not.toContain('\r');
});

test('attachments go whole, leave with the draft, and count towards the size limit', async () => {
  const { client, relay, tree, queue } = await sender({ env: { MAILHOUSE_MAX_MESSAGE_BYTES: '100000' } });
  const text = Buffer.from('caf\xe9\r\nbare\rend', 'latin1');
  const attachment = await (await client.upload('../ré"sumé.txt', text)).json();
  await client.send(TO, { attachments: [attachment] });
  await queue().toEqual([]);
  const [received] = (await PostalMime.parse(relay.received[0].text)).attachments;
  expect([received.filename, Buffer.from(received.content)]).toEqual(['.._ré”sumé.txt', text]);
  expect(readdirSync(tree.path('.attachments'))).toEqual([]);

  const over = await client.upload('big', new Blob([Buffer.alloc(100_001)]).stream());
  expect([over.status, await over.text()]).toEqual([413, expect.stringContaining('MAILHOUSE_MAX_MESSAGE_BYTES')]);
  const grown = await (await client.upload('big', Buffer.alloc(90_000))).json();
  await expect(client.send(TO, { attachments: [grown] })).rejects.toThrow(/MAILHOUSE_MAX_MESSAGE_BYTES/);
  await expect(client.send(TO, { attachments: [attachment] })).rejects.toThrow(/sumé.txt.* missing/);
});

test.skipIf(!requireProgram('nmh'))('what looks like a directive stays text, also for nmh', async () => {
  const { client, relay, site, tree, queue, owner } = await account();
  const [secret, trace] = ['secret', 'trace'].map((name) => join(site.directory, name));
  writeFileSync(secret, 'the secret');
  // nmh starts a new line after 8190 bytes, and joins lines that end in a backslash.
  const fillers = ['', 'a'.repeat(8190), 'é'.repeat(8190), `${'a'.repeat(4000)}\\\n${'a'.repeat(4190)}`];
  const commands = fillers.map((filler) => `${filler}#text/plain |touch ${trace}\n`).join('');
  const body = `Attach: ${secret}\n#text/plain ${secret}\n${commands} # indented\n`;
  const attachment = await (await client.upload(`a';touch trace;'$(touch trace)`, 'x')).json();
  const draft = await client.save({ From: owner, ...TO }, { body, attachments: [attachment] });

  const built = tree.nmh(`cd; LC_ALL=C.UTF-8 mhbuild -directives - < ${tree.path('drafts/1')}`);
  expect(built).toContain(' #text/plain');
  expect(built).not.toContain('the secret');
  expect(existsSync(trace) || existsSync(join(tree.home, 'trace'))).toBe(false);
  await client.api.outbox.add.mutate({ id: randomUUID(), draft });
  await queue().toEqual([]);
  expect((await PostalMime.parse(relay.received[0].text)).text?.trimEnd()).toBe(body.trimEnd());
});

test("a terminal's Attach: survives an edit, can't be altered, and is not sent from the web", async () => {
  const files = { 'drafts/1': 'To: kim@example.net\nSubject: Begun\nAttach: /etc/hostname\n--------\nText\n' };
  const { client, tree } = await account({ files });
  const { draft, stored: replaces } = await client.api.drafts.open.query(await client.reference('Begun', 'drafts'));
  const save = (changed) =>
    client.api.drafts.save.mutate({ id: randomUUID(), draft: { ...draft, ...changed }, replaces });
  await expect(save({ terminalFields: [{ ...draft.terminalFields[0], value: '/etc/passwd' }] })).rejects.toThrow(
    /not written in the terminal/,
  );
  const { stored } = await save({ body: 'More\n' });
  expect(Object.values(tree.messages('drafts'))).toEqual([files['drafts/1'].replace('Text', 'More')]);
  await expect(client.api.outbox.add.mutate({ id: randomUUID(), draft: stored })).rejects.toThrow(/Attach.*terminal/);
});

test("a reply uses the user's form, and is from the address that the mail came to", async () => {
  const files = {
    'inbox/1': letter('Hello', { To: 'work@example.com' }),
    replcomps: '%(formataddr{from})%(void(width))%(putaddr To: )\nX-Form: mine\n--------\n',
  };
  const { client } = await account({ files, profile: `${PROFILE}Alternate-Mailboxes: work@example.com\n` });
  const { draft } = await client.api.drafts.start.mutate({ kind: 'reply', message: await client.reference('Hello') });
  expect(Object.fromEntries(draft.fields.map(({ name, value }) => [name, value]))).toEqual({
    To: 'Sender <sender@example.net>',
    'X-Form': 'mine',
    From: 'work@example.com',
  });
});

test("a member's relay may not be on the loopback, nor an identity a colleague's", async () => {
  const { client, relay } = await account();
  const own = { host: 'localhost', port: relay.port, security: 'none', user: '' };
  await expect(client.api.preferences.setRelay.mutate({ relay: own })).rejects.toThrow(/MAILHOUSE_ALLOW_PRIVATE_HOSTS/);
  const identities = [{ name: 'Boss', address: 'boss@example.org', signature: '' }];
  await expect(client.api.preferences.setIdentities.mutate({ identities })).rejects.toThrow(
    /not an address of this account/,
  );
});

test("an account's own relay gets STARTTLS and AUTH, with the certificate checked and the password encrypted", async () => {
  const password = 'the relay password';
  const onAuth = (given, _, done) =>
    given.password === password ? done(null, { user: given.username }) : done(new Error('No'));
  const relayOptions = { onAuth, authOptional: false, disabledCommands: [] };
  const env = { MAILHOUSE_SMTP_URL: '', MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true' };
  const { client, relay, site, queue } = await sender({ env, relayOptions });
  const { key, cert, path } = makeCertificate(site.directory);
  relay.server.updateSecureContext({ key, cert });
  const own = { host: 'localhost', port: relay.port, security: 'starttls', user: 'me' };
  await client.api.preferences.setRelay.mutate({ relay: { ...own, password } });
  expect((await client.api.preferences.get.query()).relay).toEqual(own);
  await expect(client.api.preferences.setRelay.mutate({ relay: { ...own, host: '127.0.0.1' } })).rejects.toThrow(
    /Enter the password/,
  );

  const entry = await client.send(TO);
  await queue().toMatchObject([{ recipients: [{ reply: expect.stringMatching(/certificate/) }] }]);
  await site.stop();
  site.env.NODE_EXTRA_CA_CERTS = path;
  await site.start();
  await client.api.outbox.sendNow.mutate(entry);
  await queue().toEqual([]);
  expect(relay.received).toMatchObject([{ user: 'me' }]);
  expect(site.stored()).not.toContain(password);
});
