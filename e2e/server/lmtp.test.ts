import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver, Lmtp } from './lmtp.fixture.ts';
import { refusal } from './relay.fixture.ts';
import { OWNER, patiently, sender } from './sender.fixture.ts';
import { letter } from './site.fixture.ts';

const env = { MAILHOUSE_LMTP_PORT: '0' };
const setRules = (tree, ...lines) => writeFileSync(join(tree.home, '.maildelivery'), `${lines.join('\n')}\n`);
const noticesOf = async (client) => (await client.api.delivery.news.query()).notices.map(({ text }) => text).sort();
const heldIn = (tree) => readdirSync(tree.path('')).filter((name) => name.includes('held'));

test('answers for each recipient, and stores what it acknowledges', async () => {
  const { site, tree } = await sender({ env: { ...env, MAILHOUSE_MAX_MESSAGE_BYTES: '20000' } });
  const broken = site.tree('broken');
  site.addUser('broken@example.org', broken);
  rmSync(broken.path('inbox'), { recursive: true });
  broken.write('inbox', 'a file in the way');

  const text = letter('Hello', {}, '.a dot\nGrüße\n');
  const to = [OWNER, 'nobody@example.org', 'broken@example.org', 'OWNER@example.org', 'owner+tag@example.org'];
  expect(await deliver(site, text, to)).toEqual([250, 550, 451, 250, 250]);
  const stored = Object.values(tree.messages('inbox')).map((each) =>
    each.replace(/^Received: from mx.* LMTP; .*\n/m, ''),
  );
  const trace = (address) => `Return-Path: <sender@example.net>\nDelivered-To: ${address}\n`;
  expect(stored).toEqual([trace(OWNER) + text, trace('owner+tag@example.org') + text]);
  expect(tree.read('inbox/.mh_sequences')).toBe('unseen: 1-2\n');

  const [kim, kims] = ['kim@xn--bcher-kva.example', site.tree('kim')];
  site.addUser(kim, kims);
  expect(await deliver(site, text, [kim, 'kim+é@bücher.example'], kim)).toEqual([250, 250]);
  expect(kims.read('inbox/1')).toContain(`Return-Path: <${kim}>\nDelivered-To: ${kim}\n`);

  const lmtp = await Lmtp.open(site);
  const replies = await lmtp.send(letter('Big', {}, 'x\n'.repeat(200_000)), [OWNER, OWNER]);
  expect(replies).toEqual(Array(2).fill(expect.stringMatching(/^552 .*MAILHOUSE_MAX_MESSAGE_BYTES/)));
  for (const line of ['MAIL FROM:<>', `RCPT TO:<${OWNER}>`, 'DATA']) await lmtp.say(line);
  lmtp.socket.end('Subject: Half\r\n\r\nof a mess');
  expect(await deliver(site, letter('After'))).toEqual([250]);
  expect(tree.subjects('inbox')).toEqual(['Hello', 'Hello', 'After']);
  await expect.poll(() => readdirSync(join(site.data, 'spool'))).toEqual([]);
});

test('a server that is killed has every acknowledged message, and no half one', async () => {
  const { site, tree } = await sender({ env });
  const textOf = (subject) => letter(subject, {}, `${subject} fills a line.\n`.repeat(5000));
  const acknowledged: string[] = [];
  for (const round of [1, 2, 3]) {
    const stream = async (name) => {
      const lmtp = await Lmtp.open(site);
      for (let count = 0; ; count++) {
        const subject = `${round}${name}${count}`;
        if ((await lmtp.send(textOf(subject), [OWNER]))[0].startsWith('250')) acknowledged.push(subject);
      }
    };
    const streams = Promise.allSettled([...'abcdef'].map(stream));
    await expect.poll(() => acknowledged.length, patiently).toBeGreaterThan(15 * round);
    await site.stop('SIGKILL');
    await streams;
    await site.start();
  }
  const subjects = tree.subjects('inbox');
  expect(subjects).toEqual(expect.arrayContaining(acknowledged));
  expect(new Set(subjects).size).toBe(subjects.length);
  const halves = Object.values(tree.messages('inbox')).filter((text, at) => !text.endsWith(textOf(subjects[at])));
  expect(halves).toEqual([]);
});

test('runs the safe actions, and says what it skipped', async () => {
  const { site, tree, client } = await sender({ env, profile: 'scan: -form scan.mine\n' });
  tree.write('scan.mine', '%4(msg) in %{folder}: %(decode{subject})');
  setRules(
    tree,
    'addr +lists qpipe A "rcvstore +lists/mh -sequence later"',
    'addr +lists qpipe R rcvtty',
    'subject junk destroy A -',
    'subject bill file A Mail/bills.mbox',
    'subject pipe pipe A "touch ran"',
    'subject stray file A stray.mbox',
  );
  await deliver(site, letter('List'), ['owner+lists@example.org']);
  for (const subject of ['Junk', 'Bill']) await deliver(site, letter(subject));
  const [row] = await client.rows('lists/mh');
  expect(row.sequences.sort()).toEqual(['later', 'unseen']);
  expect(await client.api.delivery.news.query()).toEqual({
    arrivals: { total: 1, last: { text: '1 in lists/mh: List', folder: 'lists/mh', message: row.key } },
    notices: [],
  });
  expect(tree.read('bills.mbox')).toMatch(/^From <?sender@example.net.*Subject: Bill/s);

  for (const subject of ['Pipe', 'Stray']) await deliver(site, letter(subject));
  expect(readdirSync(tree.home).sort()).toEqual(['.maildelivery', '.mh_profile', 'Mail', 'mts.conf']);
  chmodSync(join(tree.home, '.maildelivery'), 0o666);
  await deliver(site, letter('More junk'));
  expect(tree.subjects('inbox')).toEqual(['Pipe', 'Stray', 'More junk']);
  expect(await noticesOf(client)).toEqual([
    '.maildelivery, line 5: skipped "touch ran": the server runs no programs',
    '.maildelivery, line 6: stray.mbox is outside the mail directory',
    'No rules were run: .maildelivery is ignored, because anyone may write to it',
  ]);
});

test('redistribution outlasts a relay that is down and a restart, and a refusal loses nothing', async () => {
  const { site, tree, client, relay } = await sender({ env });
  setRules(tree, 'subject on qpipe A "rcvdist far@example.com"', 'subject lost qpipe A "rcvdist unknown@example.com"');
  let tries = 0;
  relay.onMessage = () => {
    tries++;
    throw refusal(451, 'Later');
  };
  expect(await deliver(site, letter('On'))).toEqual([250]);
  await expect.poll(() => tries, patiently).toBeGreaterThan(0);
  await site.stop();
  relay.onMessage = () => {};
  await site.start();
  await expect.poll(() => relay.received, patiently).toMatchObject([{ from: OWNER, to: ['far@example.com'] }]);
  const { text } = relay.received[0];
  expect(text).toMatch(/^Resent-From: owner@example.org\r$.*^All about On/ms);

  await deliver(site, text.replaceAll('\r', ''));
  await deliver(site, letter('On a bounce', {}, text.replaceAll('\r', '')), [OWNER], '');
  await deliver(site, letter('Lost'));
  await expect.poll(() => heldIn(tree), patiently).toEqual([]);
  expect(tree.subjects('inbox')).toEqual(['On', 'On a bounce', 'Lost']);
  expect(relay.received).toHaveLength(1);
  expect(await noticesOf(client)).toEqual([
    expect.stringMatching(/^"Lost" went to the inbox, as .* to unknown@example.com: 550/),
    expect.stringContaining('loop: it is the bounce'),
    expect.stringContaining('sent it there before'),
  ]);
});

test('mail between accounts meets the rules too, and a ring of them stops', async () => {
  const { site, tree, client } = await sender({ env: { MAILHOUSE_SMTP_URL: '' } });
  const kim = site.tree('kim');
  site.addUser('kim@example.org', kim);
  setRules(tree, '* - qpipe A "rcvdist kim@example.org"');
  setRules(kim, 'addr +work folder A work', `* - qpipe A "rcvdist ${OWNER}"`);
  await client.send({ To: 'kim+work@example.org', Subject: 'Ring' });
  await expect.poll(() => kim.subjects('inbox'), patiently).toEqual(['Ring']);
  expect([kim.subjects('work'), tree.subjects('inbox')]).toEqual([['Ring'], []]);
  const kims = await Client.signedIn(site, 'kim@example.org');
  await expect.poll(() => noticesOf(kims)).toEqual([expect.stringContaining('sent it there before')]);
});
