import { request } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Client } from './client.fixture.ts';
import {
  backdate,
  codeOf,
  confirmedClient,
  mailedLink,
  runSql,
  status,
  tokenClient,
  tokenOf,
  user,
} from './people.fixture.ts';
import { Relay, refusal } from './relay.fixture.ts';
import { PASSWORD, Site } from './site.fixture.ts';

const relay = new Relay();
let site: Site;
let admin: Client;

beforeAll(async () => {
  await relay.start();
  site = new Site({
    MAILHOUSE_SMTP_URL: relay.url,
    MAILHOUSE_URL: 'https://mail.example.org',
    MAILHOUSE_PORT: String(await freePort()),
    MAILHOUSE_SIGN_UP_DOMAINS: 'Example.org, example.com',
    MAILHOUSE_SIGN_IN_ATTEMPTS: '4',
  });
  await user(site, 'add', 'admin@example.org', '--admin', '--password-stdin');
  admin = await confirmedClient(await site.start(), 'admin@example.org');
});
afterAll(() => Promise.all([site.dispose(), relay.stop()]));

async function freePort() {
  const probe = await new Relay().start();
  await probe.stop();
  return probe.port;
}

const stranger = () => new Client(site).api;
const take = (url: string, rest = {}) =>
  stranger().links.setPassword.mutate({ token: tokenOf(url), password: PASSWORD, ...rest });

async function member(address: string) {
  await admin.api.admin.invite.mutate({ invitations: [{ address }] });
  await take(await mailedLink(relay, address));
  return confirmedClient(site, address);
}

test('an invitation is mailed, works once even when raced, and survives a password that is too short', async () => {
  const invitations = [{ address: 'Kim@example.net', sendTo: 'kim@home.example', isAdmin: true }];
  const [{ url, mailProblem }] = await admin.api.admin.invite.mutate({ invitations });
  expect(mailProblem).toBeUndefined();
  expect(relay.received).toMatchObject([{ from: 'mailhouse@example.org', to: ['kim@home.example'] }]);
  expect(await mailedLink(relay, 'kim@home.example')).toBe(url);

  await expect(take(url, { password: 'short' })).rejects.toThrow(/from 8 to 1024/);
  const outcomes = await Promise.all([1, 2, 3].map(() => take(url).catch((error) => error.data.httpStatus)));
  expect(outcomes.filter((outcome) => outcome !== 403 && outcome !== 404)).toMatchObject([{ isAdmin: true }]);
  await expect(take(url)).rejects.toThrow(/expired, or has been used/);
  const kim = await Client.signedIn(site, 'kim@example.net');
  expect(await kim.api.account.get.query()).toMatchObject({ recoveryAddress: 'kim@home.example' });
});

test('an invitation ends when it expires, is replaced or is withdrawn', async () => {
  const invite = async (address) => (await admin.api.admin.invite.mutate({ invitations: [{ address }] }))[0];
  const [replaced, withdrawn] = [await invite('late@example.net'), await invite('unknown@example.net')];
  const expired = await invite('late@example.net');
  expect(withdrawn.mailProblem).toMatch(/No such user/);
  await admin.api.admin.uninvite.mutate({ address: 'unknown@example.net' });
  for (const { url } of [replaced, withdrawn]) await expect(take(url)).rejects.toMatchObject(status(404));
  expect(await stranger().links.read.mutate({ token: tokenOf(expired.url) })).toMatchObject({ kind: 'invitation' });
  backdate(site, 'Link', 'expiresAt');
  await expect(take(expired.url)).rejects.toMatchObject(status(404));
});

test('a relay that is away is tried once for a list of invitations, whose links work all the same', async () => {
  const { onConnect } = relay.server;
  onTestFinished(() => void Object.assign(relay.server, { onConnect }));
  let connections = 0;
  relay.server.onConnect = (_, done) => done(refusal(421, `Away ${++connections}`));
  const invitations = ['a', 'b', 'c'].map((name) => ({ address: `${name}@example.net` }));
  const links = await admin.api.admin.invite.mutate({ invitations });
  expect(links).toMatchObject(invitations.map(() => ({ mailProblem: expect.stringMatching(/421 Away 1\.$/) })));
  expect(await take(links[2].url)).toMatchObject({ address: 'c@example.net' });
});

test('signing up is for the allowed domains, and makes nothing until the address is confirmed', async () => {
  const { requestSignUp } = stranger().links;
  for (const address of ['a@example.net', 'a@sub.example.org', 'a@example.org.example.net']) {
    await expect(requestSignUp.mutate({ address })).rejects.toThrow(/can't sign up/);
  }
  for (const address of ['a%example.net@example.org', '*@example.org', 'a@example.org\r\nBcc: b@example.org']) {
    await expect(requestSignUp.mutate({ address })).rejects.toMatchObject(status(400));
  }
  await requestSignUp.mutate({ address: 'admin@example.org' });
  await requestSignUp.mutate({ address: 'new@example.com' });
  const url = await mailedLink(relay, 'new@example.com');
  expect(relay.received.flatMap(({ to }) => to)).not.toContain('admin@example.org');
  expect(await user(site, 'list')).not.toContain('new@example.com');
  expect(await take(url)).toMatchObject({ address: 'new@example.com', isAdmin: false });
});

test('a reset link ignores the Host header, and ends every sign-in and the old password', async () => {
  const lee = await member('lee@example.org');
  const headers = {
    host: 'elsewhere.example',
    'x-forwarded-host': 'elsewhere.example',
    'content-type': 'application/json',
  };
  request(`${site.origin}/api/trpc/links.requestReset`, { method: 'POST', headers }, (answer) => answer.resume()).end(
    '{"address":"lee@example.org"}',
  );
  const url = await mailedLink(relay, 'lee@example.org');
  expect(url).toMatch(/^https:\/\/mail\.example\.org\/link#/);
  await expect(stranger().links.requestReset.mutate({ address: 'nobody@example.org' })).resolves.toBeUndefined();

  await take(url, { password: 'a new password' });
  await expect(lee.rows()).rejects.toMatchObject(status(401));
  await expect(Client.signedIn(site, 'lee@example.org')).rejects.toMatchObject(status(401));
  await stranger().session.signIn.mutate({ address: 'lee@example.org', password: 'a new password' });
  await expect(take(url)).rejects.toMatchObject(status(404));
});

test('a reset goes to a recovery address once that is confirmed, and never to an inbox that a token reads', async () => {
  const address = 'max@example.org';
  const max = await member(address);
  const { token } = await max.api.account.createToken.mutate({ name: 'script', access: 'read' });
  await expect(max.api.account.setRecoveryAddress.mutate({ address })).rejects.toThrow(/without this account/);
  await max.api.account.setRecoveryAddress.mutate({ address: 'max@home.example' });
  const confirmation = await mailedLink(relay, 'max@home.example');
  await expect(take(confirmation)).rejects.toThrow(/sets no password/);

  await stranger().links.requestReset.mutate({ address });
  await expect
    .poll(() => admin.api.admin.audit.query({ address, count: 1 }))
    .toMatchObject([{ detail: expect.stringMatching(/not mailed/) }]);
  await stranger().links.confirmRecoveryAddress.mutate({ token: tokenOf(confirmation) });
  await stranger().links.requestReset.mutate({ address });
  await take(await mailedLink(relay, 'max@home.example'));
  expect(relay.received.flatMap(({ to }) => to)).not.toContain(address);
  await expect(tokenClient(site, token).rows()).rejects.toMatchObject(status(401));
});

test('a change of password needs the old one, given lately, and signs the other devices out', async () => {
  const elsewhere = await member('noa@example.org');
  const noa = await Client.signedIn(site, 'noa@example.org');
  const change = () => noa.api.account.setPassword.mutate({ password: 'another password' });
  await expect(change()).rejects.toMatchObject(status(428));
  await expect(noa.api.account.confirm.password.mutate({ password: 'a guess' })).rejects.toMatchObject(status(403));
  await expect(change()).rejects.toMatchObject(status(428));
  await noa.api.account.confirm.password.mutate({ password: PASSWORD });
  await change();
  await expect(elsewhere.rows()).rejects.toMatchObject(status(401));
  expect(await noa.rows()).toEqual([]);

  backdate(site, 'Session', 'confirmedAt');
  await expect(change()).rejects.toMatchObject(status(428));
  await admin.api.account.confirm.password.mutate({ password: PASSWORD });
});

test('with TOTP, a sign-in and a reset need a code, each code works once, and guessing is limited', async () => {
  const address = 'oli@example.org';
  const oli = await member(address);
  const { secret, uri } = await oli.api.account.startTotp.mutate();
  expect(uri).toContain(`otpauth://totp/Mailhouse:oli%40example.org?issuer=Mailhouse&secret=${secret}`);
  await expect(oli.api.account.finishTotp.mutate({ secret, code: codeOf(secret, -5) })).rejects.toThrow(/is wrong/);
  const first = codeOf(secret);
  const { recoveryCodes } = await oli.api.account.finishTotp.mutate({ secret, code: first });

  const signIn = (code?: string, password = PASSWORD) => stranger().session.signIn.mutate({ address, password, code });
  await expect(signIn()).rejects.toMatchObject(status(428));
  await expect(signIn(first)).rejects.toMatchObject(status(403));
  const second = codeOf(secret, 1);
  await expect(signIn(second, 'a guess')).rejects.toMatchObject(status(401));
  await signIn(`${second.slice(0, 3)} ${second.slice(3)}`);
  await expect(signIn(second)).rejects.toMatchObject(status(403));
  await signIn(recoveryCodes[0].toUpperCase());
  expect(await oli.api.account.get.query()).toMatchObject({ hasTotp: true, recoveryCodesLeft: 9 });

  await stranger().links.requestReset.mutate({ address });
  const url = await mailedLink(relay, address);
  await expect(take(url)).rejects.toMatchObject(status(428));
  await take(url, { code: recoveryCodes[1] });

  for (const code of [recoveryCodes[0], '٠١٢٣٤٥', 'x', '000000'])
    await expect(signIn(code)).rejects.toMatchObject(status(403));
  await expect(signIn(recoveryCodes[2])).rejects.toMatchObject(status(429));

  const stored = site.stored();
  for (const hidden of [secret, tokenOf(url), recoveryCodes[3], recoveryCodes[3].replaceAll('-', '')]) {
    expect(stored + site.output).not.toContain(hidden);
  }
});

test('a device or a token is revoked at once, with its subscription, and a token expires', async () => {
  const pat = await member('pat@example.org');
  const phone = new Client(site);
  phone.headers = { 'user-agent': 'Mozilla/5.0 (Linux; Android 14) Chrome/130.0 Mobile Safari/537.36' };
  await phone.api.session.signIn.mutate({ address: 'pat@example.org', password: PASSWORD });
  const make = async (name, days?) =>
    tokenClient(site, (await pat.api.account.createToken.mutate({ name, access: 'full', days })).token);
  const [script, brief] = [await make('script'), await make('brief', 1)];

  const { devices, tokens } = await pat.api.account.get.query();
  expect(devices.filter(({ isCurrent }) => isCurrent)).toHaveLength(1);
  for (const [client, name] of [
    [phone, 'Chrome on Android'],
    [script, 'script'],
  ] as const) {
    const watching = await client.fetch('/api/trpc/sync.watch');
    await pat.api.account.revoke.mutate([...devices, ...tokens].find((each) => each.name === name));
    expect(await watching.text()).toContain('UNAUTHORIZED');
    await expect(client.rows()).rejects.toMatchObject(status(401));
  }

  expect((await brief.api.session.current.query()).account?.address).toBe('pat@example.org');
  expect(brief.setCookie).toBe('');
  backdate(site, 'Session', 'expiresAt');
  await expect(brief.rows()).rejects.toMatchObject(status(401));
});

test('a browser learns whether its own session was revoked or only ran out', async () => {
  const ways = {
    'ran-out': () => {},
    revoked: async (address) => (await Client.signedIn(site, address)).api.account.revokeOtherDevices.mutate(),
    disabled: (address) => user(site, 'disable', address),
    removed: (address) => user(site, 'remove', address),
  };
  // The test before has let every session run out.
  admin = await confirmedClient(site, 'admin@example.org');
  const browsers = [];
  for (const name of Object.keys(ways)) browsers.push(await member(`${name}@example.org`));
  // The cookie has to outlast the session, or a device that comes back late could not be told.
  expect(browsers[0].setCookie).toContain(`Max-Age=${400 * 86_400}`);
  const yesterday = new Date(Date.now() - 86_400_000).toISOString().replace('Z', '+00:00');
  runSql(site, `UPDATE "Session" SET "expiresAt" = '${yesterday}'`);
  for (const [name, end] of Object.entries(ways)) await end(`${name}@example.org`);

  const stranger = Object.assign(new Client(site), { cookie: `${browsers[0].cookie}x` });
  const answers = await Promise.all(
    [new Client(site), ...browsers, stranger].map(({ api }) => api.session.current.query()),
  );
  const ended = { account: null, needsSetup: false };
  expect(answers).toEqual([ended, ended, ...Array(4).fill({ ...ended, isRevoked: true })]);
});
