import { describe, expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { atTerminal, END_OF_INPUT, type Exchange, INTERRUPT } from './terminal.fixture.ts';
import { Twins } from './twins.fixture.ts';

const BLANK = 'To:\nX-Kept: one\n two\nSubject: \n--------\n';
const BEGUN = 'To:\n\nold\n';
const withDraft = (draft: string, profile = '') => draftingTree({ files: { d: draft }, profile });

describeWithNmh('prompter', () => {
  test.each([
    ['', BLANK, 'a@b,\\\n c@d\n\nnew\\\n.\nno last newline'],
    ['', BLANK, ''],
    ['', BEGUN, 'a@b\nnew\n'],
    ['-noprepend -doteof', BEGUN, 'a@b\nnew\n.\nunread\n'],
    ['-rapid', BEGUN, 'a@b\nnew\n'],
    ['-noprepend -rapid', BEGUN, 'a@b\nnew\n'],
    ['-noprepend -prepend -rapid -norapid -doteof -nodoteof', BEGUN, 'a@b\n.\nnew\n'],
    ['', 'Resent-To:\nResent-cc:\n', 'a@b\n\n'],
    ['', 'text with\nno header\n', 'new\n'],
  ])('%s on %j, given %j', (switches, draft, input) => {
    new Twins(withDraft(draft)).compare(`prompter ${switches} d ignored`, { input });
  });

  test('a link has a profile entry of its own', () => {
    const line = 'ln -s "$(command -v prompter)" rapid; ./rapid d; rm rapid';
    const { stdout } = new Twins(withDraft(BEGUN, 'rapid: -rapid\n')).compare(line, { input: 'a@b\nnew\n' });
    expect(stdout).toBe('To: \n--------Enter initial text\n\n--------\n');
  });

  test.each(['prompter', 'prompter absent', 'prompter d -erase'])('%s fails', (line) => {
    expect(new Twins(withDraft(BLANK)).compare(line).status).toBe(1);
  });

  const header: Exchange[] = [
    ['To: ', 'a@b\n'],
    ['Subject: ', 'hi\n'],
  ];
  const filled = (body: string) => `To: a@b\nX-Kept: one\n two\nSubject: hi\n--------\n${body}`;

  test.each<[string, string, Exchange[], string]>([
    ['the end of input ends the body', '', [...header, ['--------\n', `text\n${END_OF_INPUT}`]], filled('text\n')],
    ['a dot ends the body', '-doteof', [...header, ['--------\n', 'text\n.\n']], filled('text\n')],
    ['an interrupt ends the body', '', [...header, ['--------\n', INTERRUPT]], filled('')],
    [
      'an interrupt in the header changes nothing',
      '',
      [
        ['To: ', 'a@b\n'],
        ['Subject: ', INTERRUPT],
      ],
      BLANK,
    ],
    [
      "the terminal's own erase and kill characters work",
      '-doteof',
      [
        ['To: ', 'wrong\x15a@x\x7fb\n'],
        ['Subject: ', 'hi\n'],
        ['--------\n', '.\n'],
      ],
      filled(''),
    ],
    [
      '-erase and -kill replace them until the end',
      "-doteof -erase '#' -kill %",
      [
        ['To: ', 'wrong%a@x#b\n'],
        ['Subject: ', 'hi\n'],
        ['--------\n', 'tt#ext\n.\n'],
      ],
      filled('text\n'),
    ],
    ['they are put back after an interrupt', "-erase '#' -kill %", [['To: ', INTERRUPT]], BLANK],
  ])('on a terminal, %s', async (_, switches, talk, draft) => {
    const twins = new Twins(withDraft(BLANK));
    const line = `stty -g > before; prompter ${switches} d; echo "status $?"; stty -g | cmp - before`;
    const screen = await atTerminal(twins.ours, 'ours', line, talk);
    expect(screen).toMatch(draft === BLANK ? /status 1\n\[0\]\n$/ : /status 0\n\[0\]\n$/);
    expect(twins.ours.read('d')).toBe(draft);
    expect(screen).toBe(await atTerminal(twins.nmh, 'nmh', line, talk));
    expect(twins.ours.snapshot()).toEqual(twins.nmh.snapshot());
  });
});

describe('on a terminal', () => {
  test('-erase and -kill take octal values', async () => {
    const home = new Home(withDraft('To:\n--------\n'));
    const screen = await atTerminal(home, 'ours', String.raw`prompter -erase '\010' -kill '\45' d`, [
      ['To: ', 'wrong%a@x\bb\n'],
      ['--------\n', END_OF_INPUT],
    ]);
    expect(screen).toContain('erase ^H, kill %, intr ^C\n');
    expect(home.read('d')).toBe('To: a@b\n--------\n');
  });

  test('an interrupt in the body keeps the lines typed, and comp goes on to ask what now', async () => {
    const home = new Home(draftingTree());
    // The terminal drops unread input at an interrupt, so that must wait until prompter has taken the lines.
    const waitFor = (loop: string) => `bash -c '${loop} read -t 0; do sleep 0.05; done' </dev/tty`;
    const line = `echo ready; ${waitFor('until')}; (${waitFor('while')}; echo taken) & comp -to a@b -cc c@d -subject hi`;
    const screen = await atTerminal(home, 'ours', line, [
      ['ready\n', 'één\ntwo\n'],
      ['taken\n', INTERRUPT],
      ['What now? ', 'quit\n'],
    ]);
    expect(screen).toContain('whatnow: draft left on ~/Mail/draft\n');
    expect(home.read('Mail/draft')).toMatch(/\nSubject: hi\n--------\néén\ntwo\n$/);
  });

  test('an interrupt in the header ends the command that started prompter', async () => {
    const home = new Home(draftingTree());
    const screen = await atTerminal(home, 'ours', 'comp', [['To: ', INTERRUPT]]);
    expect(screen).toMatch(/whatnow: problems with edit--draft left in ~\/Mail\/,draft\n\[1\]\n$/);
  });

  test('what is typed ahead is left for the next program', async () => {
    const home = new Home(withDraft('To:\n--------\n'));
    const talk: Exchange[] = [['To: ', 'a@b\ntext\n.\nnext\n']];
    expect(await atTerminal(home, 'ours', 'prompter -doteof d; read -r word; echo "<$word>"', talk)).toContain(
      '<next>',
    );
    expect(home.read('d')).toBe('To: a@b\n--------\ntext\n');
  });
});

test('NUL bytes, bytes that are no UTF-8, stray lines and the mode are kept', () => {
  const home = new Home(withDraft('From kim Mon Jan  1 2024\nX: a\0b\nTo:\n\nold\0\udce9\x1b[2J\n'));
  const { stdout } = home.run('ours', 'chmod 640 d; prompter d', { input: Buffer.from('a@b\nnew\0\xff\n', 'latin1') });
  expect(home.snapshot().d).toBe(
    '640 x1 From kim Mon Jan  1 2024\nX: a\0b\nTo: a@b\n--------\nnew\0\udcff\nold\0\udce9\x1b[2J\n',
  );
  expect(stdout).not.toContain('\x1b');
});

test('a continued line cannot start a field', () => {
  const home = new Home(withDraft('Subject:\n--------\n'));
  home.run('ours', 'prompter d', { input: 'hi\\\nBcc: x@y\n' });
  expect(home.read('d')).toBe('Subject: hi\n Bcc: x@y\n--------\n');
});

test('a bad editing character is named', () => {
  const { stderr } = new Home(withDraft(BLANK)).run('ours', ['prompter', '-kill', '\\9', 'd']);
  expect(stderr).toBe('prompter: bad argument -kill \\9\n');
});
