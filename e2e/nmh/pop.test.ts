import { execFile } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { withPop } from '@mailhouse/transport/pop/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cuttingProxy, Dovecot, dovecotProgram, listen, PASSWORD } from '../dovecot.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const mail = (subject: string, body = '.\n..dots\nFrom here\né\n') =>
  `From: kim@example.org\nDate: Mon, 1 Jan 2001 00:00:00 +0000\nSubject: ${subject}\n\n${body}`;

describe.runIf(dovecotProgram)('POP', () => {
  let dovecot: Dovecot;
  let users = 0;
  beforeAll(async () => {
    dovecot = await Dovecot.start();
  });
  afterAll(() => dovecot?.stop());

  /** Gives a home a new user of the server, with this mail and a .netrc. */
  function enrol(home: Home, messages: string[], password = PASSWORD) {
    const user = `user${++users + 100}`;
    dovecot.deliver(user, messages);
    home.write('.netrc', `machine localhost login ${user} password ${password}\n`);
    chmodSync(`${home.path}/.netrc`, 0o600);
    return user;
  }
  const setup = () => ({
    profile: 'Unseen-Sequence: unseen\ncredentials: file:.netrc\n',
    files: { mts: 'pophost: localhost\n' },
    env: {
      MHMTSCONF: 'mts',
      PLAIN: String(dovecot.ports.pop3),
      SECURE: String(dovecot.ports.pop3s),
      SSL_CERT_FILE: dovecot.certificatePath,
    },
  });
  const inbox = (home: Home) =>
    Object.keys(home.snapshot('Mail/inbox'))
      .filter((name) => /\/\d+$/.test(name))
      .map((_, at) => home.read(`Mail/inbox/${at + 1}`));

  describeWithNmh('as nmh', () => {
    test.each([
      ['inc -port $PLAIN -audit log; inc -port $PLAIN', 0],
      ['inc -port $PLAIN -tls -notruncate', 2],
      ['inc -port $SECURE -initialtls +new -silent', 2],
      ['inc -port $SECURE -initialtls -sasl -saslmech PLAIN', 0],
      ['SSL_CERT_FILE=/dev/null inc -port $PLAIN -tls', 2],
      ['SSL_CERT_FILE=/dev/null inc -port $SECURE -initialtls -nocertverify', 0],
      ['sed -i s/open/shut/ .netrc; inc -port $PLAIN', 2],
      ['msgchk -port $PLAIN -tls && inc -port $PLAIN && msgchk -port $PLAIN', 0],
    ])('%s', (line, left) => {
      const twins = new Twins(setup());
      const names = [twins.nmh, twins.ours].map((home) => enrol(home, [mail('one'), mail('two')]));
      twins.compare(line, { normalise: (text) => text.replace(/user\d+|\(null\)|<<inc>> .{31}/gm, '') });
      expect(names.map((name) => dovecot.count(name))).toEqual([left, left]);
    });
  });

  test.each(['', '-saslmech login', '-saslmech xoauth2'])(
    'logs in with -sasl %s, and -snoop hides the password',
    (how) => {
      const home = new Home(setup());
      enrol(home, [mail('one')]);
      const { stdout, stderr } = home.run('ours', `msgchk -port $PLAIN -sasl ${how} -snoop`);
      expect(stdout).toMatch(/^You have 1 message /);
      expect(stderr).toMatch(
        new RegExp(`=> AUTH ${how.slice(10) || 'cram-md5'}\n(<= \\+.*\n=> \\(hidden\\)\n)+<= \\+OK`, 'i'),
      );
    },
  );

  test('reaches the server through -proxy', () => {
    const relay = 'const [, , host] = process.argv; const socket = require("net").connect(process.env.PLAIN, host);';
    const home = new Home(setup());
    home.write('relay.cjs', `${relay} process.stdin.pipe(socket).pipe(process.stdout).on('error', () => {});`);
    enrol(home, [mail('one')]);
    expect(home.run('ours', 'inc -tls -proxy "node relay.cjs %h"')).toMatchObject({ stderr: '', status: 0 });
    expect(inbox(home)).toEqual([mail('one')]);
  });

  test.each([
    ['pop3', '-notls'],
    ['pop3s', '-initialtls'],
  ])('a %s connection cut in the middle of a message neither loses nor doubles mail', async (port, security) => {
    const messages = Array.from({ length: 30 }, (_, at) => mail(String(at), `${'x'.repeat(99)}\n`.repeat(200)));
    const home = new Home(setup());
    const user = enrol(home, messages);
    const proxy = await cuttingProxy(dovecot.ports[port], 23.5 * 20_300);
    onTestFinished(proxy.close);
    const inc = () =>
      new Promise((settle) =>
        execFile(...home.invocation('ours', `inc ${security} -port ${proxy.port}`), (_, __, stderr) => settle(stderr)),
      );

    expect(await inc()).toBe('inc: POP server localhost: the connection was closed\n');
    expect([inbox(home), dovecot.count(user)]).toEqual([messages.slice(0, 23), 30]);
    expect(await inc()).toBe('');
    expect([inbox(home), dovecot.count(user)]).toEqual([messages, 0]);
    expect(Object.keys(home.snapshot())).not.toContain('Mail/.mailhouse-pop');
  });

  test('removes nothing from the server when the folder cannot be written', () => {
    const home = new Home(setup());
    const user = enrol(home, [mail('one')]);
    home.write('Mail/inbox', 'a file');
    expect([home.run('ours', 'inc -port $PLAIN').status, dovecot.count(user)]).toEqual([1, 1]);
  });

  test('the client goes to the address given, checks the name, and leaves mail with lasting ids', async () => {
    dovecot.deliver('kim', [mail('one')]);
    const { certificate, ports } = dovecot;
    const server = {
      host: 'localhost',
      address: '127.0.0.1',
      port: ports.pop3s,
      tls: 'implicit',
      authorities: [certificate],
    } as const;
    const login = { user: 'kim', password: PASSWORD };
    const read = () => withPop(server, login, async (pop) => [await pop.list(), String(await pop.retrieve(1))]);
    const first = await read();
    expect(first).toEqual([[{ number: 1, size: expect.any(Number), id: expect.any(String) }], mail('one')]);
    expect(await read()).toEqual(first);
    await expect(withPop({ ...server, host: 'other.invalid' }, login, read)).rejects.toThrow('altnames');
    await expect(withPop(server, { ...login, password: 'x' }, read)).rejects.toMatchObject({ kind: 'refused' });
    await expect(withPop(server, { ...login, user: 'a\r\nb' }, read)).rejects.toMatchObject({ kind: 'invalid' });
    await expect(withPop(server, login, (pop) => pop.retrieve(1, 50))).rejects.toMatchObject({ kind: 'limit' });
  });
});

test.each([
  ['stays silent', '', 'no answer'],
  ['has no TLS', '+OK\r\n-ERR what\r\n', 'it does not offer TLS'],
  ['sends text ahead of the handshake', '+OK\r\n+OK\r\n+OK\r\n', 'more than its reply'],
  ['never ends its line', 'x'.repeat(20_000), 'too long'],
])('gives no password to a server that %s', async (_, text, cause) => {
  let heard = '';
  const { port, close } = await listen((socket) => socket.on('data', (data) => (heard += data)).write(text));
  onTestFinished(close);
  const server = { host: '127.0.0.1', port, tls: 'starttls', timeoutMs: text ? 60_000 : 50 } as const;
  await expect(withPop(server, { user: 'kim', password: PASSWORD }, async () => {})).rejects.toThrow(cause);
  expect(heard).toMatch(/^(STLS\r\n)?$/);
});
