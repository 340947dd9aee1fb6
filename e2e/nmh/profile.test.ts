import { expect, test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('mhparam', () => {
  const profile = 'Folded:  a\n\t b\nempty:\n#: a comment\nshowproc: less\nLocal-Mailbox: Kim <kim@example.org>\n';

  test.each([
    'mhparam; mhparam path; mhparam FOLDED empty current-folder',
    'mhparam -components path; mhparam -nocomponents path showproc',
    'mhparam path absent',
    'mhparam rmmproc',
    'mhparam context mh-sequences msgprot foldprot sbackup datalocking spoollocking localmbox etcdir iconv',
    'mhparam moreproc; PAGER=less mhparam lproc',
    'echo "spoollocking: dot" > mts; MHMTSCONF=mts mhparam spoollocking',
    'mhparam -all ignored',
    'mhparam -debug | grep -E "^(context|showproc|rmmproc|datalocking):"',
    'echo "Path: Other" > other; MH=other mhpath +',
    'MH=absent mhparam path',
    'echo "path: Twice" >> .mh_profile; mhparam path',
    'echo "datalocking: glue" >> .mh_profile; mhparam path',
  ])('%s', (line) => {
    new Twins(filingTree({ profile })).compare(line, { stderr: true });
  });
});

describeWithNmh('install-mh', () => {
  test.each([
    'install-mh -check',
    'install-mh -auto',
    'rm -r .mh_profile Mail; install-mh -check',
    'rm -r .mh_profile Mail; install-mh -auto >/dev/null && install-mh -check',
    'rm -r .mh_profile Mail; MH=elsewhere install-mh -auto >/dev/null',
    'rm -r .mh_profile Mail; install-mh >/dev/null',
    'rm .mh_profile; folder',
  ])('%s', (line) => {
    new Twins().compare(line);
  });
});

test('install-mh asks where the mail is to go', () => {
  const home = new Home();
  expect(home.run('ours', 'rm .mh_profile; install-mh >/dev/null; mhpath', { input: 'no\npost/mh\n' }).stdout).toBe(
    '~/post/mh/inbox\n',
  );
});

test.each([
  ['Path: Mail\n\nEditor: ed\n', '~/.mh_profile:2: no blank lines are permitted'],
  ['Path: Mail\n# note\n', '~/.mh_profile:2: a comment must start with "#:"'],
  ['Path: Mail\nEditor ed\n', '~/.mh_profile:2: expected "name: value", found "Editor ed"'],
  ['Editor: ed\n', '~/.mh_profile:1: no Path entry names the mail directory; add "Path: Mail"'],
  ['Path: Mail\nFolder-Protect: rwx\n', '~/.mh_profile: Folder-Protect must be an octal mode, not "rwx"'],
])('names the fault in the profile %j', (text, complaint) => {
  const result = new Home({ files: { '.mh_profile': text } }).run('ours', 'folder +new');
  expect(result).toEqual({ stdout: '', stderr: `folder: ${complaint}\n`, status: 1 });
});

const spellings: Record<string, (text: string) => string | Uint8Array> = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'continuation lines': (text) => text.replaceAll(' ', '\n\t'),
  'other letter case': (text) => text.replace(/^[^:\n]+/gm, (name) => name.toUpperCase()),
  'no last newline': (text) => text.trimEnd(),
};

test.each(Object.entries(spellings))('reads a profile, context and sequence file with %s', (_, respell) => {
  const home = new Home(
    filingTree({
      files: {
        '.mh_profile': respell('Path: Mail\nmark: -norange\nUnseen-Sequence: unseen\n'),
        'Mail/context': respell('Current-Folder: done\n'),
        'Mail/done/.mh_sequences': respell('unseen: 1 4\ncur: 4\n'),
      },
    }),
  );
  expect(home.run('ours', 'mark; mark -seq unseen -delete cur').stdout).toBe('cur: 4\nunseen: 1 4\n');
  expect(home.read('Mail/done/.mh_sequences')).toBe('cur: 4\nunseen: 1\n');
});
