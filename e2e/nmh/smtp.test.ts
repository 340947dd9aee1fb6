import { once } from 'node:events';
import { submit } from '@mailhouse/transport/smtp/submit';
import { expect, test } from 'vitest';
import { makeCertificate } from '../certificate.fixture.ts';
import { refusal } from '../server/relay.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh, scratchDirectory } from './installation.fixture.ts';
import { normalise } from './posting.fixture.ts';
import { relaySetup, runBeside, startRelay } from './smtp.fixture.ts';

const { key, cert, path: SSL_CERT_FILE } = makeCertificate(scratchDirectory());
const draft = (fields = 'To: a@x.test') => `From: me@x.test\n${fields}\nFcc: outbox\nSubject: hi\n\nhé\n.dot\n`;
const choosy = {
  onRcptTo: ({ address }, _, done) =>
    done({ later: refusal(451, 'Try later'), unknown: refusal(550, 'No such user') }[address.split('@')[0]]),
};
const signedIn = {
  key,
  cert,
  disabledCommands: [],
  authOptional: false,
  authMethods: ['PLAIN', 'LOGIN', 'CRAM-MD5'],
  onAuth: ({ username, password, validatePassword }, _, done) =>
    (validatePassword?.('pass word') ?? password === 'pass word')
      ? done(null, { user: username })
      : done(refusal(535, 'Wrong password')),
};
const NETRC = 'machine other login x password y\nmachine 127.0.0.1\n  login ann\n  password "pass word"\n';

const drop = (relay) => {
  for (const connection of relay.server.connections) connection._socket.destroy();
};

async function send(relay, line: string, { files = {}, env = { SSL_CERT_FILE }, profile = '' } = {}) {
  const home = new Home(
    relaySetup(relay, { profile, env, files: { 'Mail/draft': draft(), '.netrc': NETRC, ...files } }),
  );
  const result = await runBeside(home, `chmod 600 .netrc; ${line}`);
  return { ...result, isKept: 'Mail/draft' in home.snapshot(), isFiled: 'Mail/outbox/1' in home.snapshot() };
}

describeWithNmh('send, to a real SMTP server', () => {
  test.each(['To: a@x.test\nDcc: d@x.test', 'To: a@x.test, unknown@x.test, later@x.test'])(
    'holds the same dialogue as nmh for %j',
    async (fields) => {
      const dialogues = [];
      for (const implementation of ['nmh', 'ours'] as const) {
        const relay = await startRelay(choosy);
        const home = new Home(relaySetup(relay, { files: { 'Mail/draft': draft(fields) } }));
        const { status } = await runBeside(home, 'send -draft', implementation);
        dialogues.push([status, relay.commands, relay.received.map(({ text }) => normalise(text))]);
      }
      expect(dialogues[1]).toEqual(dialogues[0]);
      expect(dialogues[1][1]).toContain('RCPT TO:<a@x.test>');
    },
  );

  test.each([
    ['send -draft -tls -sasl -user ann -snoop', '', 'AUTH PLAIN'],
    ['send -draft -tls -sasl -saslmech login -snoop', 'credentials: file:.netrc\n', 'AUTH LOGIN'],
    ['rm .netrc; echo "pass word" | send -draft -tls -sasl -saslmech cram-md5 -user ann -snoop', '', 'AUTH CRAM-MD5'],
  ])('%s', async (line, profile, command) => {
    const relay = await startRelay(signedIn);
    const { stderr, ...result } = await send(relay, line, { profile });
    expect(result, stderr).toMatchObject({ status: 0, isKept: false, isFiled: true });
    expect(relay.received).toMatchObject([{ user: 'ann', to: ['a@x.test'] }]);
    expect(stderr).toMatch(new RegExp(`=> STARTTLS.*=> ${command}.*=> MAIL FROM`, 's'));
    for (const secret of ['pass word', btoa('pass word'), btoa('\0ann\0pass word')])
      expect(stderr).not.toContain(secret);
  });

  test('uses TLS from the start, and takes an unknown certificate only when told to', async () => {
    const relay = await startRelay({ key, cert, secure: true });
    const refused = await send(relay, 'send -draft -initialtls', { env: {} });
    expect(refused).toMatchObject({ status: 1, isKept: true, stderr: expect.stringContaining('self-signed') });
    expect((await send(relay, 'send -draft -initialtls -nocertverify', { env: {} })).status).toBe(0);
    expect(relay.received).toHaveLength(1);
  });

  test.each([
    ['STARTTLS', {}, 'send -draft -tls'],
    ['does not offer AUTH', { disabledCommands: ['AUTH'] }, 'send -draft -sasl'],
    ['535 Wrong password', signedIn, 'rm .netrc; echo guess | send -draft -tls -sasl'],
    ['chmod 600', signedIn, 'chmod 644 .netrc; send -draft -tls -sasl'],
    ['530', signedIn, 'send -draft'],
    [
      'posting failed; 452 Full',
      { onData: (data, _, done) => data.resume().on('end', () => done(refusal(452, 'Full'))) },
      'send -draft',
    ],
    ['unsupported SASL mechanism', {}, 'send -draft -sasl -saslmech xoauth2'],
    ['not found', {}, 'send -draft -mts sendmail/smtp -sendmail ./missing'],
  ])('keeps the draft after "%s"', async (complaint, options, line) => {
    const relay = await startRelay(options);
    const stderr = expect.stringMatching(new RegExp(`${complaint}.*not delivered to anyone`, 's'));
    expect(await send(relay, line)).toMatchObject({ status: 1, isKept: true, isFiled: false, stderr });
    expect(relay.received).toEqual([]);
  });

  test('does not claim that nobody has a message when the line drops after it', async () => {
    const relay = await startRelay();
    relay.onMessage = () => drop(relay);
    const { stderr, ...result } = await send(relay, 'send -draft');
    expect(result).toMatchObject({ status: 1, isKept: true });
    expect(stderr).toMatch(/^post: no answer came .* it may have gone.*\n$/);
  });

  test('says so when only the blind copy fails', async () => {
    const relay = await startRelay();
    relay.onMessage = () => relay.received.length > 0 && Promise.reject(refusal(554, 'Spam'));
    const result = await send(relay, 'send -draft', { files: { 'Mail/draft': draft('To: a@x.test\nBcc: b@x.test') } });
    expect(result).toMatchObject({
      status: 1,
      isKept: true,
      stderr: expect.stringMatching(/554 Spam\n.*sighted recipients have/),
    });
  });
});

const envelope = { sender: 'me@x.test', recipients: ['a@x.test', 'later@x.test', 'unknown@x.test'] };
const message = [Buffer.from('Subject: hi\n\ntext\n')];
const statuses = async ({ port }, content = message, options = {}) =>
  (await submit({ host: '127.0.0.1', port, tls: 'none', ...options }, envelope, content)).map(({ status }) => status);

test('submit gives each recipient its own verdict', async () => {
  const relay = await startRelay(choosy);
  expect(await statuses(relay)).toEqual(['accepted', 'temporary', 'permanent']);
  expect(relay.received).toMatchObject([{ to: ['a@x.test'] }]);
  relay.onMessage = () => drop(relay);
  expect(await statuses(relay)).toEqual(['uncertain', 'temporary', 'permanent']);
  relay.onMessage = () => Promise.reject(refusal(421, 'Going down'));
  expect(await statuses(relay)).toEqual(['temporary', 'temporary', 'permanent']);
  relay.onMessage = () => new Promise(() => {});
  expect(await statuses(relay, message, { timeoutMs: 1500 })).toEqual(['uncertain', 'temporary', 'permanent']);
  await relay.stop();
  expect(await statuses(relay)).toEqual(['temporary', 'temporary', 'temporary']);
});

test('submit knows that a message cut off in the middle has not gone', async () => {
  const relay = await startRelay({ ...choosy, onData: (data) => once(data, 'data').then(() => drop(relay)) });
  const large = Array(400).fill(Buffer.from('a line\n'.repeat(20_000)));
  expect(await statuses(relay, large)).toEqual(['temporary', 'temporary', 'permanent']);
});

test('submit delivers nothing of a message that cannot be read to its end', async () => {
  const relay = await startRelay();
  let readings = 0;
  const failing = {
    *[Symbol.iterator]() {
      yield* message;
      if (++readings > 1) throw new Error('disk fault');
    },
  };
  await expect(statuses(relay, failing)).rejects.toThrow('disk fault');
  expect(relay.received).toEqual([]);
});

test('submit keeps lines whole wherever the chunks end', async () => {
  const relay = await startRelay();
  const bytes = Buffer.from('A: b\r\n\r\n.\r\n..\n\r.\r\nend');
  await statuses(relay, [bytes]);
  await statuses(
    relay,
    [...bytes].map((byte) => Buffer.of(byte)),
  );
  expect(relay.received.map(({ text }) => text)).toEqual(Array(2).fill('A: b\r\n\r\n.\r\n..\r\n\r\n.\r\nend\r\n'));
});

test('submit checks the certificate against the name, not the address that it connects to', async () => {
  const relay = await startRelay({ key, cert, disabledCommands: [] });
  const secured = (host) =>
    statuses(relay, message, { host, address: '127.0.0.1', tls: 'starttls', authorities: [cert] });
  expect(await secured('localhost')).toContain('accepted');
  expect(await secured('other.test')).not.toContain('accepted');
});

test('submit takes TLS where it is optional and offered, and signs in by what is offered inside it', async () => {
  const secured = await startRelay({ ...signedIn, authMethods: ['LOGIN'] });
  const options = { host: 'localhost', address: '127.0.0.1', tls: 'opportunistic', authorities: [cert] };
  const credentials = { user: 'ann', password: 'pass word' };
  expect(await statuses(secured, message, { ...options, credentials })).toContain('accepted');
  expect(secured.commands.join()).toMatch(/^EHLO [^,]+,STARTTLS,EHLO [^,]+,AUTH LOGIN,/);
  expect(await statuses(await startRelay(), message, options)).toContain('accepted');
});
