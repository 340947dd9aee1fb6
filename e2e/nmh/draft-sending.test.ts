import { describe, expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

function sendingTree(profile = '') {
  const files = {
    'bin/sendmail': '#!/bin/sh\ncat > "$HOME/sent"\n[ ! -e "$HOME/refuse" ]\n',
    'bin/introduce': `#!/bin/sh\nsed -i '/^--------$/a See below.' "$1"\n`,
    'bin/pack': '#!/bin/sh\nrmm 1; folder -pack > /dev/null\n',
    'Mail/outbox/': '',
  };
  return draftingTree({ profile, files });
}

/** Mail goes to the file ~/sent, and nowhere else. */
function sending(line: string): string {
  const settings = String.raw`mts: sendmail/pipe\nsendmail: %s/bin/sendmail\nlocalname: example.org\n`;
  return `printf '${settings}' "$HOME" > mts.conf; export MHMTSCONF=$HOME/mts.conf; ${line}`;
}

function normalise(text: string): string {
  return text
    .replace(/\w{3}, \d+ \w{3} (?!2024)\d{4} [\d:]+ [+-]0000/g, 'now')
    .replace(/^Content-ID: .*\n/gm, '')
    .replace(/-+ ?=_\w+/g, 'boundary');
}

describeWithNmh('from the prompt', () => {
  test.each([
    ['ln Mail/inbox/1 link; repl -annotate -cc cc -editor bin/add', 'send\n'],
    ['ln Mail/inbox/1 link; repl -annotate -noinplace -editor bin/add -draftfolder +drafts', 'whom\nsend\n'],
    ['repl -annotate -noedit; comp -use -editor bin/add', 'quit\nsend\n'],
    ['dist -annotate -noedit -to al@example.net -fcc +other 2 && rm Mail/,draft', 'send\n'],
    ['forw -annotate -editor bin/introduce -to al@example.net 3 4', 'send\n'],
    ['forw -mime -noedit -to al@example.net 1 4', 'mime\nsend\n'],
    ['repl -mime -noedit', 'mime\nsend\n'],
  ])('%s, given %j', (line, input) => {
    const twins = new Twins(sendingTree());
    expect(twins.compare(sending(line), { input, normalise }).status).toBe(0);
    expect(twins.ours.read('sent')).toMatch(/^(?:Resent-)?From: Ada L <ada@example.org>$/m);
  });
});

test('a reply that is refused annotates nothing until it is sent again', () => {
  const home = new Home(sendingTree('lproc: grep -c Replied Mail/inbox/1; rm refuse; :\n'));
  const { stdout } = home.run('ours', sending('touch refuse; repl -annotate -noedit'), { input: 'send\nlist\nsend\n' });
  expect(stdout).toContain('list\n0\n');
  expect(normalise(home.read('Mail/inbox/1'))).toMatch(/^Replied: now\nReplied: .*kim@example.net.*\nFrom: Kim/);
});

describe('after a renumbering', () => {
  test('the annotation is on the message that was answered', () => {
    const line = sending('repl -annotate -editor bin/pack 2 > /dev/null; grep -l ^Replied Mail/inbox/*');
    const home = new Home(sendingTree());
    expect(home.run('ours', line, { input: 'send\n' }).stdout).toBe('Mail/inbox/1\n');
    expect(home.read('Mail/inbox/1')).toContain('<2@example.net>');
  });

  test.each(['dist', 'forw -mime'])('%s sends the message that was named', (command) => {
    const home = new Home(sendingTree('automimeproc: 1\n'));
    home.run('ours', sending(`${command} -to al@example.net -editor bin/pack 2`), { input: 'send\n' });
    expect(home.read('sent')).toContain('Message-ID: <2@example.net>\n');
  });
});
