import { describe, expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { atTerminal, END_OF_INPUT, INTERRUPT } from './terminal.fixture.ts';
import { Twins } from './twins.fixture.ts';

const SPIES = ['sendproc', 'whomproc', 'buildmimeproc', 'lproc', 'fileproc']
  .map((name) => `${name}: bin/spy\n`)
  .join('');
const typed = (...lines: string[]) => lines.map((line) => `${line}\n`).join('');

describeWithNmh('whatnow', () => {
  test.each([
    ['comp', '', typed('a@b', '', 'hi', 'text')],
    ['comp -editor bin/add', 'add-next: bin/spy\n', typed('edit', 'edit bin/add -a', 'edit false', 'e', 'quit')],
    ['comp -noedit', 'lproc: cat\n', typed('', 'd', 'l', 'what', 'display', 'quit -delete')],
    ['comp -noedit', 'Editor: bin/spy\n', typed('edit', 'delete')],
    ['comp -noedit', '', typed('refile', 'refile +other')],
    ['comp -editor false', '', ''],
    ['comp -editor absent', '', ''],
    ['comp -use -editor false', 'Draft-Folder: drafts\n', ''],
    ['repl -noedit', SPIES, typed('whom -check', 'mime -x', 'display', 'list -a', 'list other', 'refile +x')],
    ['repl -noedit -annotate', SPIES, typed('send -watch')],
    ['forw -noedit -annotate 1 2', SPIES, typed('push')],
    ['dist -noedit -to a@b', SPIES, typed('whom', 'send')],
    ['repl -noedit', 'sendproc: false\n', typed('send', 'quit')],
    ["whatnow -noedit -prompt 'Well? '", 'Draft-Folder: drafts\nlproc: cat\n', typed('list', 'quit')],
    ['whatnow -editor bin/add Mail/drafts/2', '', typed('quit')],
    ['mhdraft=Mail/drafts/2 mheditor=bin/spy whatnow', '', typed('quit')],
    ['whatnow a b', '', ''],
    [
      'comp -noedit',
      '',
      typed('cd Mail/inbox', 'pwd', 'ls -r', 'attach [12]', 'attach -v 3', 'attach absent', 'alist', 'alist -ln') +
        typed('detach 2', 'detach -n 1', 'cd nowhere', 'cd', 'attach bin/spy', 'quit'),
    ],
  ])('%s, with %j, given %j', (line, profile, input) => {
    new Twins(draftingTree({ profile })).compare(line, { input });
  });
});

describe('when the folder is renumbered during the edit', () => {
  function renumbered(line: string, change: string, input: string) {
    const home = new Home(draftingTree({ profile: SPIES, files: { 'bin/change': `#!/bin/sh\n${change}\n` } }));
    return { home, ...home.run('ours', `${line} -editor bin/change`, { input }) };
  }

  test('the sendproc is told the new numbers', () => {
    const { stdout } = renumbered('repl -annotate 3', 'rmm 1; folder -pack', 'send\n');
    expect(stdout).toContain('\nmhaltmsg=~/Mail/inbox/2\nmhannotate=Replied\n');
    expect(stdout).toContain('\nmhmessages=2\n');
  });

  test('a message that was annotated into a new file is still found', () => {
    const change = 'anno -noinplace -component X -text y 3; rmm 1 2; folder -pack';
    expect(renumbered('forw -annotate 2-4', change, 'send\n').stdout).toContain('\nmhmessages=1-2\n');
  });

  test('no other message is annotated for one that is gone', () => {
    const { stdout, stderr } = renumbered('repl -annotate 3', 'rmm -unlink 3; folder -pack', 'send\n');
    expect(stdout).toContain('spy ~/Mail/draft\n');
    expect(stdout).not.toMatch(/mhannotate|mhaltmsg/);
    expect(stderr).toBe('whatnow: the original is no longer in its folder, and will not be annotated\n');
  });

  test('no other message is redistributed', () => {
    const { stdout, stderr } = renumbered('dist 3', 'rmm 3; folder -pack', 'send\n');
    expect(stdout).not.toContain('spy');
    expect(stderr).toBe('whatnow: the message to redistribute is no longer in its folder\n');
  });

  test('the directive of -mime follows its messages', () => {
    const { home } = renumbered('forw -mime 2 4', 'echo thanks >> "$1"; rmm 1; folder -pack', 'mime\n');
    expect(home.read('Mail/draft')).toMatch(/-\n#forw \[forwarded messages\] \+~\/Mail\/inbox 1 3\nthanks\n$/);
  });

  test('no other message is attached', () => {
    const { stdout, stderr } = renumbered('repl -mime 2', 'rmm 2; folder -pack', 'mime\n');
    expect(stdout).not.toContain('spy');
    expect(stderr).toBe('whatnow: a message to attach has left ~/Mail/inbox\n');
  });
});

test.each([
  ['repl -mime', ['spy ~/Mail/draft', 'spy -watch ~/Mail/draft']],
  ['forw', ['spy -watch ~/Mail/draft']],
])('with automimeproc, %s runs %j', (command, programs) => {
  const home = new Home(draftingTree({ profile: `${SPIES}automimeproc: 1\n` }));
  expect(home.run('ours', `${command} -noedit`, { input: 'send -watch\n' }).stdout.match(/^spy.*/gm)).toEqual(programs);
});

test('a failed edit does not set aside a draft that whatnow was given', () => {
  const home = new Home(draftingTree());
  const before = home.snapshot();
  expect(home.run('ours', 'whatnow -editor false Mail/drafts/2').stderr).toContain('Mail/drafts/2 preserved');
  expect(home.snapshot()).toEqual(before);
});

describe('on a terminal', () => {
  test('the line can be edited and recalled, and file names are completed', async () => {
    const home = new Home(draftingTree({ files: { 'two words.txt': 'x\n' } }));
    const screen = await atTerminal(home, 'ours', 'stty -g > before; comp -noedit; stty -g | cmp - before', [
      ['What now? ', 'attach tw\t'],
      ['words.txt', '\r'],
      ['\n\n', ''],
      ['What now? ', 'list -l\x01a\r'],
      ['/two words.txt\n', ''],
      ['What now? ', '\x1b[A\r'],
      ['/two words.txt\n', ''],
      ['What now? ', END_OF_INPUT],
    ]);
    expect(screen).toMatch(/\[0\]\n$/);
    expect(home.read('Mail/draft')).toContain('\nNmh-Attach: ~/two words.txt\n');
  });

  test('a draft that is renumbered at the prompt is followed', async () => {
    const home = new Home(draftingTree({ profile: 'Draft-Folder: drafts\n', files: { 'Mail/drafts/3': 'other\n' } }));
    const pack = 'until [ -e go ]; do sleep 0.05; done; folder -pack +drafts > /dev/null; echo packed';
    const screen = await atTerminal(home, 'ours', `(${pack}) & comp -use -noedit`, [
      ['What now? ', () => home.write('go', '')],
      ['packed\n', 'delete\r'],
    ]);
    expect(screen).toMatch(/\[1\]\n$/);
    expect(home.run('ours', 'grep -r "" Mail/drafts/*').stdout).toBe('other\n');
  });

  test('the draft that takes the number of a removed one is left alone', async () => {
    const home = new Home(draftingTree({ profile: 'Draft-Folder: drafts\n', files: { 'Mail/drafts/3': 'other\n' } }));
    const swap = 'until [ -e go ]; do sleep 0.05; done; mv Mail/drafts/3 Mail/drafts/2; echo swapped';
    const screen = await atTerminal(home, 'ours', `(${swap}) & comp -use -noedit`, [
      ['What now? ', () => home.write('go', '')],
      ['swapped\n', 'delete\r'],
    ]);
    expect(screen).toMatch(/drafts\/2 was removed or replaced meanwhile, so nothing was done\n\[1\]\n$/);
    expect(home.read('Mail/drafts/2')).toBe('other\n');
  });

  test('an interrupt at the prompt keeps the draft and the settings of the terminal', async () => {
    const home = new Home(draftingTree());
    const line = 'stty -g > before; comp -noedit; echo "status $?"; stty -g | cmp - before';
    expect(await atTerminal(home, 'ours', line, [['What now? ', INTERRUPT]])).toMatch(/status 130\n\[0\]\n$/);
    expect(home.read('Mail/draft')).toContain('\nSubject:\n');
  });
});
