import { expect } from '@playwright/test';
import { Client } from '../server/client.fixture.ts';
import { codeOf, mailedLink, tokenClient, user } from '../server/people.fixture.ts';
import { PASSWORD } from '../server/site.fixture.ts';
import { type App, OWNER, test } from './app.fixture.ts';
import { IdentityProvider } from './provider.fixture.ts';

async function openSettings({ page }: App, section: string) {
  await page.getByRole('link', { name: 'Settings' }).click();
  await page.getByRole('navigation', { name: 'Settings' }).getByRole('link', { name: section }).click();
}

async function confirm(app: App, password = PASSWORD) {
  await app.page.getByLabel('Current password').fill(password);
  await app.button('Confirm').click();
}

async function signOut(app: App) {
  await app.button('Sign out').click();
  await expect(app.button('Forgot your password?')).toBeVisible();
}

test('an admin invites two, and one joins, adds a second step, forgets the password and is removed', async ({
  app,
  page,
  relay,
}) => {
  const KIM = 'kim@example.org';
  await user(app.site, 'add', OWNER, '--admin', '--password-stdin');
  await page.goto((await app.site.start()).origin);
  await app.signIn();
  await openSettings(app, 'Admin');
  const others = Array.from({ length: 14 }, (_, at) => `unknown@${at}.example.org`).join();
  await page
    .getByLabel('Addresses, one to a line')
    .fill(`Kim <${KIM}> via kim@home.example\nunknown@example.org\n${others}`);
  await app.button('Invite').click();
  await confirm(app, 'a wrong guess');
  await expect(page.getByRole('dialog').getByRole('alert')).toHaveText('The password is wrong.');
  await confirm(app);
  await expect(page.getByText(/No such user.*Pass on these links/)).toBeInViewport();
  await signOut(app);
  await expect(page.getByRole('button', { name: 'Sign in' })).toHaveCount(1);

  const invitation = await mailedLink(relay, 'kim@home.example');
  await page.goto(invitation);
  await page.getByLabel('Password').fill(PASSWORD);
  await app.button('Create account').click();
  await openSettings(app, 'Account');
  await expect(page.getByRole('link', { name: 'Admin' })).toHaveCount(0);
  await app.button('Set up an app').click();
  await confirm(app);
  await expect(page.getByRole('img', { name: 'QR code' })).toBeVisible();
  const secret = await page.getByText(/^[A-Z2-7]{32}$/).innerText();
  await page.getByLabel('The six digits').fill(codeOf(secret));
  await app.button('Turn on').click();
  const [recoveryCode] = (await page.getByText(/^(\w{4}-){3}\w{4}\s/).innerText()).split('\n');

  await page.getByLabel('What it is for').fill('<b>backup</b>');
  await app.button('Make a token').click();
  const script = tokenClient(app.site, await page.getByText(/^mailhouse_/).innerText());
  expect(await script.rows()).toEqual([]);
  await page.getByRole('listitem').filter({ hasText: '<b>backup</b>' }).getByRole('button', { name: 'Revoke' }).click();
  await expect(page.getByText('<b>backup</b>')).toHaveCount(0);
  await expect(script.rows()).rejects.toThrow('Sign in first');

  await signOut(app);
  await app.signIn(KIM);
  await page.getByLabel('Code').fill(codeOf(secret, 1));
  await app.button('Continue').click();
  await signOut(app);
  await app.button('Forgot your password?').click();
  await page.getByLabel('Email').fill(KIM);
  await app.button('Mail me a link').click();
  await page.goto(await mailedLink(relay, 'kim@home.example'));
  await page.getByLabel('Password').fill('a new password');
  await app.button('Set password').click();
  await page.getByLabel('Code').fill(recoveryCode);
  await app.button('Set password').click();
  await signOut(app);
  await page.goto(invitation);
  await expect(page.getByText('This link has expired, or has been used.')).toBeVisible();

  await page.goto(app.site.origin);
  await app.signIn();
  await openSettings(app, 'Admin');
  const row = page.getByRole('region', { name: 'Accounts' }).getByRole('listitem').filter({ hasText: KIM });
  await row.getByText(KIM).click();
  await row.getByLabel('Quota in MB').fill('500');
  await row.getByRole('button', { name: 'Save' }).click();
  await confirm(app);
  await expect(row).toContainText('0 B of 500 MB');
  await app.button('Disable').click();
  await expect(row).toContainText('Disabled');
  await app.button('Remove…').click();
  await app.button('Remove').click();
  await expect(row).toHaveCount(0);
  await expect(page.getByRole('region', { name: 'Audit log' })).toContainText(`${KIM}: removed (the mail stays`);
});

test('a passkey signs in and confirms, works once for each challenge, and ends when it is removed', async ({
  app,
  page,
}) => {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('WebAuthn.enable');
  await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  app.site.addUser(OWNER);
  await page.goto((await app.site.start()).origin.replace('127.0.0.1', 'localhost'));
  await app.signIn();
  await openSettings(app, 'Account');
  await app.button('Add a passkey').click();
  await confirm(app);
  const passkeys = page.getByRole('region', { name: 'Passkeys' });
  await expect(passkeys).toContainText('Not used yet');
  await app.button('Add a passkey').click();
  await expect(passkeys.getByRole('alert')).toContainText('already has a passkey');
  await signOut(app);

  const [request] = await Promise.all([page.waitForRequest(/finishPasskey/), app.button('Use a passkey').click()]);
  await expect(app.button('Compose')).toBeVisible();
  const again = () => new Client(app.site).api.session.finishPasskey.mutate(request.postDataJSON());
  await expect(again()).rejects.toThrow('The passkey was not accepted');

  await openSettings(app, 'Account');
  await passkeys.getByRole('button', { name: 'Remove' }).click();
  await app.button('Use a passkey').click();
  // A count of none would hold too soon: the dialog hides the page behind it.
  await expect(passkeys).not.toContainText('Made in');

  // Another device ends this one's sign-in, and the page finds out without being touched.
  await (await Client.signedIn(app.site, OWNER)).api.account.revokeOtherDevices.mutate();
  await app.button('Use a passkey').click();
  await expect(page.getByText('no account here has it')).toBeVisible();
});

test('single sign-on lets in those with an account, an invitation or an allowed domain, and nobody else', async ({
  app,
  page,
}) => {
  const provider = new IdentityProvider();
  Object.assign(app.site.env, await provider.listen(), { MAILHOUSE_SIGN_UP_DOMAINS: 'example.com' });
  app.site.addUser(OWNER);
  provider.serve((await app.site.start()).origin);
  await user(app.site, 'invite', 'guest@example.net');
  const verified = (email: string) => ({ email, email_verified: true });
  Object.assign(provider.people, {
    owner: verified('Owner@example.org'),
    guest: verified('guest@example.net'),
    colleague: verified('new@example.com'),
    stranger: verified('stranger@example.net'),
    unverified: { email: OWNER, email_verified: false },
    successor: verified(OWNER),
  });
  const atProvider = async (who: string) => {
    await app.button('Continue with Acme ID').click();
    await page.getByLabel('Who').fill(who);
    await page.keyboard.press('Enter');
  };
  const arrive = async (who: string, text: string) => {
    await page.context().clearCookies({ domain: 'localhost' });
    if (await app.button('Sign out').isVisible()) await signOut(app);
    else await page.goto(app.site.origin);
    await atProvider(who);
    await expect(page.getByText(text).first()).toBeVisible();
  };

  await arrive('nobody', 'The sign-in with Acme ID failed: access_denied');
  await arrive('stranger', 'There is no account for stranger@example.net');
  await arrive('unverified', 'no verified email address');
  await arrive('owner', 'Compose');
  await expect(page.getByTitle(OWNER)).toBeVisible();
  await arrive('successor', 'is tied to another sign-in');
  await arrive('guest', 'Compose');
  await arrive('colleague', 'Compose');

  // With no password to give again, the provider has to ask, though its own session is alive.
  const makeToken = async () => {
    await page.getByLabel('What it is for').fill('script');
    await app.button('Make a token').click();
  };
  await openSettings(app, 'Account');
  await makeToken();
  await expect(page.getByRole('dialog')).not.toContainText('password');
  await atProvider('colleague');
  await makeToken();
  await expect(page.getByText(/^mailhouse_/)).toBeVisible();

  await user(app.site, 'disable', OWNER);
  await arrive('owner', 'is disabled');
  expect(await user(app.site, 'list')).toMatch(
    /^ADDRESS.*\nguest@example.net .*\nnew@example.com .*\nowner@example.org .*\n$/,
  );
  expect(app.site.output).not.toMatch(/Error/);
  provider.stop();
});
