// Relays that misbehave. e2e/nmh/smtp.test.ts has a real one.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { submit } from './submit.ts';

const USUAL = { EHLO: '250-relay\r\n250 AUTH PLAIN LOGIN', DATA: '354 Go on', AUTH: '235 Welcome', Subject: '' };

/** Sends to a relay on the loopback that answers a line by its first word, with `replies` or as usual. */
async function submitTo(replies, options = {}, content = [Buffer.from('Subject hi\n')]) {
  const heard: string[] = [];
  const answers = { ...USUAL, ...replies };
  const server = createServer((socket) => {
    socket.write(`${answers.greeting ?? '220 Hello'}\r\n`);
    const lines = createInterface({ input: socket, crlfDelay: Number.POSITIVE_INFINITY }).on('error', () => {});
    lines.on('line', (line) => {
      heard.push(line);
      const answer = answers[line.split(' ')[0]] ?? '250 Fine';
      if (typeof answer === 'function') answer(socket);
      else if (answer) socket.write(`${answer}\r\n`);
    });
    socket.on('error', () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const relay = { host: '127.0.0.1', port: server.address().port, tls: 'none', clientName: 'me', ...options } as const;
  const [verdict] = await submit(relay, { sender: 'me@x.test', recipients: ['a@x.test'] }, content);
  return { ...verdict, heard };
}

const credentials = { user: 'ann', password: 'secret' };

test.each(['Queued', '25', '2500 What', '354 More'])(
  '%j after the final dot leaves the message uncertain',
  async (reply) => {
    expect(await submitTo({ '.': reply })).toMatchObject({
      status: 'uncertain',
      reply: expect.stringContaining(reply),
    });
  },
);

test('a reply that comes before the final dot is not taken for acceptance, and the dot is not sent', async () => {
  const { status, heard } = await submitTo({ DATA: '354 Go on\r\n250 Fine' });
  expect([status, heard.includes('.')]).toEqual(['temporary', false]);
});

test('a relay that refuses in the middle of a message and reads no more is heard', async () => {
  const large = [Buffer.from('Subject hi\n'), ...Array(400).fill(Buffer.from(`text ${'x'.repeat(100_000)}\n`))];
  const replies = { Subject: (socket) => socket.pause().write('552 Too big\r\n'), text: '' };
  expect(await submitTo(replies, {}, large)).toMatchObject({
    status: 'permanent',
    reply: expect.stringContaining('552 Too big'),
  });
});

test('a message is not sent while a relay that reads no more stays silent', async () => {
  const large = [Buffer.from('Subject hi\n'), ...Array(400).fill(Buffer.from(`text ${'x'.repeat(100_000)}\n`))];
  const { status, reply } = await submitTo(
    { Subject: (socket) => socket.pause(), text: '' },
    { timeoutMs: 300 },
    large,
  );
  expect([status, reply]).toEqual(['temporary', 'no answer for 0.3 seconds']);
});

test('a relay that does not know EHLO gets HELO', async () => {
  const { status, heard } = await submitTo({ EHLO: '502 What' });
  expect([status, ...heard.slice(0, 2)]).toEqual(['accepted', 'EHLO me', 'HELO me']);
});

test('an accepted message stays so when the relay hangs up at once', async () => {
  expect(await submitTo({ '.': (socket) => socket.end('250 Queued\r\n') })).toMatchObject({ status: 'accepted' });
});

test.each([
  ['554 Go away', { greeting: '554 Go away' }, 'permanent'],
  ['not SMTP: +OK', { greeting: '+OK POP here' }, 'temporary'],
  ['502 What', { EHLO: '502 What' }, 'permanent'],
  ['454 Not now', { STARTTLS: '454 Not now' }, 'temporary'],
  ['more than its reply', { STARTTLS: '220 Go on\r\n250 AUTH PLAIN' }, 'temporary'],
])('no password or mail goes in the clear after "%s"', async (cause, replies, status) => {
  const { heard, ...verdict } = await submitTo(replies, { tls: 'starttls', credentials });
  expect(verdict).toMatchObject({ status, reply: expect.stringContaining(cause) });
  expect(heard.filter((line) => !/^(EHLO me|STARTTLS)$/.test(line))).toEqual([]);
});

test('no password goes to a relay that offers no mechanism of ours', async () => {
  expect(await submitTo({ EHLO: '250-relay\r\n250 AUTH GSSAPI' }, { credentials })).toMatchObject({
    reply: expect.stringContaining('offers GSSAPI'),
    heard: ['EHLO me'],
  });
});

test('an answer too long for the AUTH command follows it, and a challenge too many is cancelled', async () => {
  const password = 'x'.repeat(400);
  const answer = btoa(`\0ann\0${password}`);
  const replies = { AUTH: '334 ', [answer]: '334 bW9yZQ==', '*': '501 Cancelled' };
  expect(await submitTo(replies, { credentials: { user: 'ann', password } })).toMatchObject({
    status: 'permanent',
    heard: ['EHLO me', 'AUTH PLAIN', answer, '*'],
  });
});

test('a line break in the name of the client adds no command', async () => {
  expect(await submitTo({}, { clientName: 'me\r\nRSET' })).toMatchObject({
    reply: expect.stringContaining('line break'),
    heard: [],
  });
});
