import { expect, test } from 'vitest';
import { filingTree, onTerminal } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('rmf', () => {
  test.each([
    'rmf +done',
    'rmf +inbox/sub/deep',
    'rmf +./Mail/done',
    'rmf +inbox',
    'folder +done && rmf',
    'folder +done && rmf +empty',
    'folder +inbox/sub/deep && rmf -nointeractive',
    'rm Mail/context && rmf +inbox/sub/deep',
    'mark +done -seq mine -nopublic 1 && rmf +done',
    'touch Mail/done/,1 Mail/done/.hidden Mail/done/@ && rmf +done',
    'touch Mail/done/notes && rmf +done',
    'rmf -no +done',
    'rmf +nowhere',
    'rmf done',
    'rmf +done +empty',
    'cd Mail/done && rmf +done',
    `folder +done && ${onTerminal('rmf', 'y\\n')}`,
    `folder +done && ${onTerminal('rmf', 'n\\n')}`,
    `folder +done && ${onTerminal('rmf -nointeractive', '')}`,
    onTerminal('rmf +done -interactive', 'what\\nno\\n'),
    onTerminal('rmf +done', ''),
  ])('%s', (line) => {
    new Twins(filingTree()).compare(line, { stderr: true });
  });

  test('goes to the Inbox of the profile', () => {
    const { stdout } = new Twins(filingTree({ profile: 'Inbox: empty\n' })).compare('rmf +done');
    expect(stdout).toBe('[+empty now current]\n');
  });

  test('only forgets a read-only folder', () => {
    const twins = new Twins(filingTree({ files: { 'Mail/shared/1': 'x' }, modes: { 'Mail/shared': 0o555 } }));
    twins.compare('folder +shared 1');
    expect(twins.compare('rmf +shared').stdout).toBe('[+shared de-referenced]\n[+inbox now current]\n');
    twins.compare('rmf +shared', { stderr: true });
  });
});

test('-recurse removes subfolders, but nothing behind a symbolic link', () => {
  const home = new Home(filingTree());
  const { stderr } = home.run('ours', 'ln -s ../../done Mail/inbox/sub/link && rmf -recurse +inbox');
  expect(stderr).toContain('file "inbox/sub/link" not deleted');
  expect(Object.keys(home.snapshot('Mail/inbox'))).toEqual(['Mail/inbox/sub/', 'Mail/inbox/sub/link']);
  expect(home.run('ours', 'rm Mail/inbox/sub/link && rmf -recurse +inbox && ls Mail Mail/done').stdout).toBe(
    'Mail:\ncontext\ndone\nempty\n\nMail/done:\n1\n4\n',
  );
});

test.each(['rmf +', 'rmf -recurse @..', 'rmf +link'])('refuses %s', (line) => {
  const home = new Home(filingTree());
  home.run('ours', 'ln -s done Mail/link');
  const before = home.snapshot();
  expect(home.run('ours', line).status).toBe(1);
  expect(home.snapshot()).toEqual(before);
});
