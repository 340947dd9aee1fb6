import { expect, test } from 'vitest';
import { formatFiles, formatProfile } from './format-mail.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const KINDS = [
  'MIME-Version: 1.0',
  'Content-Type: TEXT/Plain; charset="UTF-8"',
  'Content-Type: (note) text/plain; charset=us-ascii',
  'Content-Type: text/plain; charset=iso-8859-1',
  'Content-Type: text/plain; format=flowed',
  'Content-Type: text/html',
  'Content-Transfer-Encoding: 8bit',
  'MIME-Version: 1.0\nContent-Transfer-Encoding: quoted-printable',
];
const reporter = (name: string) => `#!/bin/sh\necho "${name} [$*] $mhfolder $(pwd -P)"\n`;
const files = {
  ...formatFiles,
  ...folderFiles(
    'kinds',
    KINDS.map((field) => `Subject: kind\n${field}\n\nsoft=\nbreak\n`),
  ),
  ...folderFiles('empty', []),
  'Mail/draft': 'To: kim@example.com\n--------\nNot sent.\n',
  plain: reporter('plain'),
  mime: reporter('mime'),
};
const PROCS = '-showproc ~/plain -showmimeproc ~/mime';

describeWithNmh('show, next and prev', () => {
  test('show makes the message current and seen', () => {
    const twins = new Twins({ profile: formatProfile, files });
    expect(twins.compare('show 5').stdout).toMatch(/^\(Message inbox:5\)\n\nDate: {4}Sun, 01 Nov 2020/);
    expect(twins.ours.read('Mail/inbox/.mh_sequences')).toContain('cur: 5\nunseen: 2 6\n');
  });

  test.each([
    'show',
    'show all',
    'show -noheader 1',
    'show -header 1',
    'show 1 -form mhl.reply -width 30 -length 9 -nomoreproc -nofmtproc',
    'show 1 -clear -nobell',
    'show 1 -showproc mhl',
    'show 1 -noshowproc && show 1 2 -noshowproc',
    'show -draft',
    'echo "Draft-Folder: inbox" >> .mh_profile && show -draft',
    'show -file Mail/inbox/1',
    'next && next && prev',
    'next +kinds -nocheckmime',
    'show +kinds last',
    'show +kinds last -noheader -noconcat -part 1 -type text',
    'show -file Mail/kinds/8',
    'show +kinds last -nocheckmime',
    `for n in 1 2 3 4 5 6 7 8; do show +kinds $n ${PROCS}; done`,
    `LC_ALL=C show +kinds 2 ${PROCS}`,
    `show +kinds 1 6 ${PROCS} -noheader -prefer text/plain -markform m -rcache never -wcache never`,
    `show 1 2 ${PROCS} -unknown -moreproc less -fmtproc f`,
    `show -draft ${PROCS}`,
    'show 1 -showproc "echo a b"',
    'show 1 -showproc false',
    'show 1 -showproc nowhere',
    'show 99',
    'show +empty',
    'show +kinds',
    'show -draft 1',
    'show last > /dev/null; next',
    'show first > /dev/null; prev',
    'next 3',
  ])('%s', (line) => {
    new Twins({ profile: formatProfile, files }).compare(line);
  });

  test('the profile names the procs and the defaults of mhl', () => {
    const profile = 'mhl: -form mhl.body\nPrevious-Sequence: pseq\n';
    const line =
      'show 1 2 && printf "showproc: $HOME/plain\\nshowmimeproc: $HOME/mime\\n" >> .mh_profile && show 1 && show +kinds 6';
    new Twins({ profile, files }).compare(line);
  });
});

test('control characters of a message reach a pipe through -noshowproc, and a terminal never', () => {
  const home = new Home({ files: folderFiles('inbox', ['Subject: \x1b[2J\n\n\x07\n']) });
  const onTerminal = (line: string) => home.run('ours', ['script', '-qec', line, '/dev/null']).stdout;
  expect(home.run('ours', 'show 1 -noheader -noshowproc').stdout).toBe('Subject: \x1b[2J\n\n\x07\n');
  expect(onTerminal('show 1 -noheader -noshowproc')).toBe('Subject: ?[2J\r\n\r\n?\r\n');
  expect(onTerminal('show 1 -noheader -moreproc cat')).toBe('\r\nSubject: ?[2J\r\n\r\n\r\n?\r\n');
});
