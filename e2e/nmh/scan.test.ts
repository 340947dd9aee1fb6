import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatDate } from '../../packages/core/src/date/format-date.ts';
import { formatFiles, formatMail, formatProfile } from './format-mail.fixture.ts';
import { folderFiles, Home, type Setup } from './home.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const dated = formatMail.slice(0, 5);
const files = {
  ...formatFiles,
  ...folderFiles('other', { 7: formatMail[0] ?? '', 8: '', 12345: formatMail[1] ?? '' }),
  ...folderFiles('inbox/sub', dated),
  ...folderFiles('empty', []),
  'Mail/mine': '%; my own form\n%(msg): \\\n%{subject}\n',
  'Mail/scan.size': 'not the built-in one\n',
  here: '%(size)\n',
  mbox: dated.map((text) => `From kim Tue Jul 14 09:05:07 2020\n${text.replace(/\n?$/, '\n')}\n`).join(''),
  mmdf: dated.map((text) => `\x01\x01\x01\x01\n${text.replace(/\n?$/, '\n')}\x01\x01\x01\x01\n`).join(''),
  'maildir/new/a': formatMail[0] ?? '',
  'maildir/cur/': '',
  'maildir/tmp/b': formatMail[1] ?? '',
};
const withoutTime = (text: string) => text.replace(/\w{3}, \d\d \w{3} \d{4} [\d:]{8} [-+]\d{4}/g, 'NOW');

describeWithNmh('scan', () => {
  const twins = (setup: Setup = {}) => new Twins({ profile: formatProfile, files, ...setup });

  test('lists a folder', () => {
    expect(twins().compare('scan').stdout).toContain(
      '   2+-01/03 "Park, Kim \\"KP\\"  folded and spaced over two lines<<A short',
    );
  });

  test.each([
    'scan unseen last 1',
    'scan -reverse odd',
    'scan -rev -norev cur:2',
    'scan +other && scan last',
    'scan @sub first',
    'scan -header -format "%{folder} %{dtimenow}" 1',
    'scan -header -noheader -clear 1',
    'TERM=xterm scan -clear 1',
    'scan -clear -noclear 1',
    'for width in 1 30 31 32 33 34 35 36 45 46 200 0; do scan -width $width 5 8; done',
    'LC_ALL=C scan',
    'echo "locale: C" >> .mh_profile && scan',
    'echo "locale: C.UTF-8" >> .mh_profile && LC_ALL=C scan',
    'TZ=Asia/Tokyo scan -form scan.time',
    'scan -form mine',
    'scan -form scan.size 1',
    'scan -form ./here 1 && scan -form ~/here 2',
    'scan -form mine -format "%(msg)" 1 && scan -format "%(msg)" -form mine 1',
    'scan -format "%<(unseen)%(msg)%>"',
    'scan -file mbox',
    'scan -file mbox -reverse -header -form scan.mailx',
    'scan -file - < mbox',
    'scan -file mmdf',
    'scan -file maildir -format "%(msg) %(size) %{subject}"',
    'scan | head -1',
    'scan 99',
    'scan nosuch',
    'scan +empty',
    'scan +nowhere',
    'scan +inbox +other',
    'scan -form nowhere',
    'scan -file nowhere',
    'scan -file mbox 1',
    'scan -file mbox +inbox',
    'scan -width',
    'scan -unknown',
    'scan -h',
  ])('%s', (line) => {
    twins().compare(line, { stderr: true, normalise: withoutTime });
  });

  test('takes defaults from the profile, and sets the Previous-Sequence', () => {
    twins({ profile: 'scan: -width 40 -form mine -reverse\nPrevious-Sequence: pseq\n' }).compare(
      'scan odd && scan -noreverse pseq',
    );
  });

  test("prints nmh's own forms as nmh does, and ours of the same names likewise", () => {
    const now = Math.floor(Date.now() / 1000);
    const recent = [0.5, 1.5, 6.5, 7.5, 182, 183, 400].map(
      (days) => `Date: ${formatDate(now - days * 86_400, 60)}\nFrom: a@x\n\n`,
    );
    const pair = twins({
      files: { ...formatFiles, ...folderFiles('inbox', [...formatMail, ...recent]) },
      env: { TERM: 'xterm' },
    });
    const directory = nmhDirectory('etcdir');
    const forms = readdirSync(directory).filter((name) => name.startsWith('scan.'));
    expect(forms).toContain('scan.timely');
    for (const form of forms)
      expect(pair.compare(`scan -form ${directory}/${form} && scan -form ${form}`).status).toBe(0);
  });
});

describe('scan, beyond nmh', () => {
  const scan = (line: string, messages: Record<string, string>, setup: Setup = {}) =>
    new Home({ ...setup, files: { ...folderFiles('inbox', messages), ...setup.files } }).run('ours', line);
  const encoded = [
    'From: =?utf-8?q?Zo=C3=AB?= <z@example.org>',
    'Date: Tue, 14 Jul 2020 09:05:07 +0200',
    'Subject: =?utf-8?q?caf=C3=A9?=',
    'Content-Type: text/plain; charset=utf-8',
    'Content-Transfer-Encoding: base64',
    '',
    'VGjDqSBvdSBjYWbDqSA/\n',
  ].join('\n');

  test('%{snippet} is decoded, and %{body} is not', () => {
    expect(scan('scan -format "%{snippet}|%{body}"', { 1: encoded }).stdout).toBe(
      'Thé ou café ?|VGjDqSBvdSBjYWbDqSA/ \n',
    );
    expect(scan('scan -form scan.snippet', { 1: encoded }).stdout).toBe(
      '   1  07/14 Zoë                café<<Thé ou café ?>>\n',
    );
  });

  test('MM_CHARSET outranks the locale', () => {
    expect(scan('MM_CHARSET=iso-8859-1 scan -format "%(decode{subject})"', { 1: encoded }).stdout).toBe('caf\udce9\n');
  });

  test('-json gives decoded fields', () => {
    const { stdout } = scan('scan -json', { 3: encoded, 4: '', '.mh_sequences': 'cur: 3\nflagged: 3\n' });
    const [first, second] = JSON.parse(stdout);
    expect(first).toEqual({
      folder: 'inbox',
      number: 3,
      size: encoded.length,
      current: true,
      unseen: false,
      replied: false,
      sequences: ['flagged'],
      date: '2020-07-14T07:05:07.000Z',
      from: [{ name: 'Zoë', address: 'z@example.org' }],
      to: [],
      cc: [],
      replyTo: [],
      subject: 'café',
      snippet: 'Thé ou café ?',
      hasAttachment: false,
    });
    expect(second).toMatchObject({ number: 4, date: null, warning: expect.stringContaining('empty') });
  });

  test('a message that cannot be read costs only its own line', () => {
    const messages = { 1: 'Subject: a\n', 2: 'Subject: b\n', '3/': '', 4: 'From nobody\nSubject: d\n' };
    const result = scan('scan -format "%{subject}"', messages, { modes: { 'Mail/inbox/2': 0 } });
    expect(result).toMatchObject({ stdout: 'a\nd\n', status: 0 });
    expect(result.stderr).toContain('scan: unable to open message 2: Permission denied');
  });

  test('a file that is not mail is named, with the cause', () => {
    const utf16 = Buffer.from(`\ufeff${encoded}`, 'utf16le');
    const home = new Home({ files: folderFiles('inbox', [utf16]) });
    expect(home.run('ours', 'scan -format "%(msg)"')).toEqual({
      stdout: '1\n',
      stderr: 'scan: message 1: the file is in UTF-16, which mail may not be\n',
      status: 0,
    });
    expect(home.run('ours', 'scan -file - < Mail/inbox/1')).toEqual({
      stdout: '',
      stderr: 'scan: the input is not a maildrop: it is in UTF-16; convert it with iconv\n',
      status: 1,
    });
  });

  test('a broken form is reported with its file, line and column', () => {
    const { stderr } = scan('scan -form bad', { 1: encoded }, { files: { 'Mail/bad': '%(msg)\\\r\n %(sise)\r\n' } });
    expect(stderr).toBe('scan: ~/Mail/bad:2:4: unknown function "sise"\n');
  });
});
