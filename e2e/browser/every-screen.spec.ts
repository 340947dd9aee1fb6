import { expect, type Locator } from '@playwright/test';
import { codeOf, user } from '../server/people.fixture.ts';
import { PASSWORD } from '../server/site.fixture.ts';
import { expectAccessible } from './accessibility.fixture.ts';
import { type App, OWNER, test } from './app.fixture.ts';
import { expectFitting } from './fitting.fixture.ts';
import { onEachScreen } from './screens.fixture.ts';

const MH_WORDS =
  /\b(?:n?mh|refil\w+|linked|link into|(?:un)?seen|sequences?|tag(?:s|ged)?|redistribut\w+|fcc|outbox|alias(?:es)?|maildelivery|profile|scan format|pack)\b/gi;

/** Runs in the page. Mail, and whatever stands under "Advanced" or tells of the other view, may use any word. */
function ownWords() {
  if (document.querySelector('nav[aria-label=Advanced]')) return '';
  const free = '[aria-label=Messages], article, textarea, [role=log], [role=menu] [role=group], script';
  const elements = [...document.querySelectorAll('body *')].filter(
    (each) => each.checkVisibility() && !each.closest(free),
  );
  const words = elements.flatMap((element) => [
    ...['aria-label', 'title', 'placeholder'].map((name) => element.getAttribute(name)),
    ...[...element.childNodes].map((node) => (node instanceof Text ? node.data : '')),
  ]);
  return words.filter((text) => text && !/MH view|^Advanced/.test(text)).join('\n');
}

/** The desktop's tours are in the MH view and the phone's in the everyday view. Both are also narrowed to 320 px. */
function tourOf(app: App, isEveryday: boolean) {
  const { page } = app;
  const say = (everyday: string, mh: string) => (isEveryday ? everyday : mh);
  let isInApp = false;
  const setUp = async () => {
    await app.setUp('Sample mail', isEveryday ? 'Everyday view' : 'MH view');
    isInApp = true;
  };
  const popup = page.locator('[role$=dialog], [role=menu]');
  /** Checks the screen once it shows a text or an element. */
  const see = async (name: string, sign: Locator | string) => {
    await expect(
      (typeof sign === 'string' ? page.getByText(sign) : sign).filter({ visible: true }).first(),
    ).toBeVisible();
    await expectAccessible(page, name);
    await expectFitting(page, name);
    if (isEveryday && isInApp) expect.soft((await page.evaluate(ownWords)).match(MH_WORDS), name).toBeNull();
  };
  const seePopup = async (name: string, opener: Locator | string) => {
    await (typeof opener === 'string' ? page.keyboard.press(opener) : opener.click());
    await see(name, popup);
    await page.keyboard.press('Escape');
    await expect(popup).toBeHidden();
  };
  /** As the back and forward buttons do, which is quicker than loading the page. */
  const go = async (query: string) => {
    // The entry of a dialog that has just been closed goes first.
    await page.waitForFunction(() => !history.state.layers);
    await page.evaluate((query) => {
      history.pushState(history.state, '', `/?${query}`);
      dispatchEvent(new PopStateEvent('popstate', { state: history.state }));
    }, query);
  };
  return { see, seePopup, go, say, setUp };
}

onEachScreen(() => {
  test('axe finds nothing in reading, filing, searching and writing', async ({ app, page, isMobile }) => {
    const { see, seePopup, go, say, setUp } = tourOf(app, isMobile);
    await app.site.start();
    await setUp();
    await see('inbox', app.button('Sort and group'));
    await seePopup('sort-menu', app.button('Sort and group'));
    await seePopup('folder-menu', app.button('Folder actions'));
    await app.button('Folder actions').click();
    await seePopup('new-folder', page.getByRole('menuitem', { name: 'New folder' }));

    await app.row('bookbinding').click({ button: 'right' });
    await see('row-menu', page.getByRole('menu'));
    await page.keyboard.press('Escape');

    await app.row('bookbinding').click();
    await app.message.locator('summary', { hasText: 'You' }).first().click();
    await see('conversation', 'Open, to answer');
    await seePopup('message-menu', app.button('More'));
    for (const [name, key] of Object.entries({ keys: '?', refile: 'v', link: 'l', tag: 't', snooze: 'b' })) {
      await seePopup(name, key);
    }
    await page.keyboard.press('h');
    await see('headers', page.getByRole('region', { name: 'All headers' }));
    await page.keyboard.press('H');
    await see('source', app.message.getByText('Content-Transfer-Encoding: '));
    await go('');
    await app.row('Weather Station').click();
    await see('attachments', app.button('Preview readings.csv'));
    await seePopup('preview', app.button('Preview readings.csv'));
    await page.keyboard.press('d');
    await see('notice', app.button('Undo'));
    await go('folder=trash');
    await app.row('Weather Station').click({ modifiers: ['Control'] });
    await see('selection', '1 selected');
    await seePopup('delete-for-good', app.button('Delete the selection'));
    await app.button('Select nothing').click();
    await go('folder=junk');
    await see('empty-folder', say('No junk', 'No messages'));
    await go('folder=nowhere');
    await see('no-folder', 'There is no such folder');
    await go('message=0123456789abcdef01234567');
    await see('no-message', 'This message can’t be opened');

    await go('search=hall+OR+book');
    await see('search', app.rows.locator('mark'));
    await app.button('Save this search').click();
    await app.field('Name').fill('Books');
    await see('save-search', app.field('Name'));
    await app.button('Save').click();
    await go('search=before:soon');
    await see('nothing-found', 'Nothing found');
    await go(isMobile ? 'view=folders' : 'search=hall+OR+book');
    await see('folders', app.folder('Books'));
    await app.button('Command bar').click();
    await see('command-bar', page.getByRole('dialog').getByRole('option'));
    await page.keyboard.type('scan +inbox\n');
    await see('command-output', page.getByRole('log').getByRole('link'));
    await page.keyboard.press('Escape');

    await go('compose=new');
    await app.field('To').pressSequentially('libr');
    await see('suggestions', page.getByRole('listbox', { name: 'Suggestions' }));
    await page.keyboard.press('Enter');
    await app.field('Subject').fill('Thank you');
    await app.button(say('Add Bcc', 'More fields')).click();
    await page
      .locator('[type=file]')
      .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
    await see('compose', 'a.txt');
    if (isMobile) await app.button('Advanced').click();
    await page.getByText('Raw view').click();
    await see('raw-draft', app.field('Raw draft'));
    await app.button('Schedule').click();
    await page.getByRole('button', { name: /Tomorrow morning/ }).click();
    await expect(app.field('Raw draft')).toBeHidden();
    await go('view=queue');
    await see('queue', page.getByRole('main').getByText('Thank you'));

    await go('');
    await app.row('Welcome').click();
    await app.site.stop();
    await page.keyboard.press('e');
    await go('search=hall');
    await see('offline', 'Only the mail stored on this device');
    await go('view=folders');
    await seePopup('unsent-work', app.button('Sign out'));
  });

  test('axe finds nothing in setting up, the settings and signing in', async ({ app, page, isMobile }) => {
    const { see, seePopup, go, say, setUp } = tourOf(app, isMobile);
    const section = (name: string) => go(`view=settings&section=${name}`);
    app.site.env.MAILHOUSE_SIGN_UP_DOMAINS = 'example.com';
    const { origin } = await app.site.start();
    await page.goto(origin);
    await see('not-set-up', 'not set up yet');
    await page.goto(app.setUpLink);
    await see('set-up', 'Start with');
    await setUp();
    await expect(app.rows).toHaveCount(7);
    const invitation = /http\S+/.exec(await user(app.site, 'invite', 'guest@example.net'))[0];

    await section('sending');
    await expect(page.getByRole('navigation', { name: 'Settings' }).getByRole('link')).toHaveCount(isMobile ? 11 : 12);
    await see('sending', page.getByLabel('Signature'));
    await section('receiving');
    await app.button('Add an account').click();
    await see('receiving', app.field('Host'));
    await section('rules');
    await app.button('Add a rule').click();
    await app.field('Contains').fill('library');
    await app.field('In the folder').fill('books');
    await see('rule-form', 'of 7 messages');
    await app.button('Save').click();
    await see('rules', app.button('Edit'));
    await section('folders');
    await see('settings-folders', 'Where mail goes');
    await section('offline');
    await see('offline-settings', page.getByRole('main').getByRole('checkbox'));
    await section('transfer');
    await see('transfer', app.button('Choose files'));
    await section('appearance');
    await see('appearance', page.getByLabel('Compact'));
    await section('aliases');
    await app.field(say('Short name', 'Alias')).fill('library');
    await app.field('Addresses').fill('desk@library.example');
    await app.button('Save').click();
    await see('address-book', page.getByRole('list', { name: say('Contacts', 'Aliases') }).getByRole('listitem'));
    await section('forms');
    await see('studio', page.getByRole('region', { name: 'Preview' }).getByText('Welcome'));
    await app.field('Form text').fill('');
    await app.field('Form text').pressSequentially('%(de');
    await see('studio-completions', page.getByRole('listbox', { name: 'Completions' }));
    await section('profile');
    await see('profile', app.field('repl'));

    await section('account');
    await see('account', app.button('Set up an app'));
    await app.button('Set up an app').click();
    await page.getByLabel('Current password').fill(PASSWORD);
    await see('confirm', app.button('Confirm'));
    await app.button('Confirm').click();
    await see('two-step', page.getByRole('img', { name: 'QR code' }));
    await page.getByLabel('The six digits').fill(codeOf(await page.getByText(/^[A-Z2-7]{32}$/).innerText()));
    await app.button('Turn on').click();
    await page.getByLabel('What it is for').fill('backup');
    await app.button('Make a token').click();
    await see('token', page.getByText(/^mailhouse_/));
    await user(app.site, 'add', 'kim@example.org', '--password-stdin');
    await section('admin');
    await page.getByRole('region', { name: 'Accounts' }).getByText('kim@example.org').click();
    await see('admin', app.button('Remove…'));
    await seePopup('remove-account', app.button('Remove…'));

    await go('view=folders');
    await app.button('Sign out').click();
    await app.signIn(OWNER, 'not the password');
    await see('sign-in', 'is wrong');
    await app.signIn();
    await see('code', page.getByLabel('Code'));
    for (const [name, link] of Object.entries({ reset: 'Forgot your password?', 'sign-up': 'Get an account' })) {
      await app.button('Back').click();
      await app.button(link).click();
      await see(name, app.button('Mail me a link'));
    }
    await page.goto(invitation);
    await see('invitation', app.button('Create account'));
    await page.goto(`${origin}/sso`);
    await see('sso-return', 'No sign-in was started');
  });
});
