import { expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const FOLDER = 'Draft-Folder: drafts\n';

describeWithNmh('comp', () => {
  test.each([
    ['', 'comp'],
    ['', "comp -build -to a@b -to c@d -cc e@f -from me@x -fcc +a -fcc @b -subject 'hi  there' -width 12"],
    ['', 'comp -form ETC/components -to a@b -subject hi'],
    ['', 'VISUAL=v EDITOR=e comp 2'],
    ['Previous-Sequence: pseq\n', 'EDITOR=e comp +other 1'],
    ['', 'comp -form components 2'],
    ['', 'comp -file ./mine'],
    ['', 'comp -draftmessage mine'],
    ['', 'comp -use'],
    [FOLDER, 'comp'],
    [FOLDER, 'comp +inbox'],
    [FOLDER, 'comp -file mine'],
    [FOLDER, 'comp -build 2'],
    [FOLDER, 'comp -use'],
    [FOLDER, 'comp -use 5'],
    [FOLDER, 'comp 1'],
    [FOLDER, 'comp -draftmessage 7'],
    [FOLDER, "printf '\\nuse\\n' | comp 2"],
    [FOLDER, 'echo new | comp 2'],
    ['', ': > Mail/draft; comp'],
    ['', "echo old > Mail/draft; printf '\\nrefile +other\\n' | comp"],
  ])('with %j: %s', (profile, line) => {
    const twins = new Twins(draftingTree({ profile: `whatnowproc: bin/spy\n${profile}` }));
    twins.compare(line.replace('ETC', nmhDirectory('etcdir')));
  });
});

test('a line break in a switch adds no field', () => {
  const home = new Home(draftingTree());
  home.run('ours', ['comp', '-build', '-to', 'a@b\nBcc: x@y', '-subject', 'hi\r\nBcc: x@y']);
  expect(home.read('Mail/draft')).toBe(
    'From: Ada L <ada@example.org>\nTo: a@b Bcc: x@y\ncc:\nFcc: +outbox\nSubject: hi Bcc: x@y\n--------\n',
  );
});

test('drafts begun at the same time get a number each', () => {
  const home = new Home(draftingTree({ profile: FOLDER }));
  const line =
    'for s in a b c d; do comp -nowhatnowproc -subject $s & done; wait; grep -h Subject Mail/drafts/* | sort';
  expect(home.run('ours', line).stdout).toBe('Subject: a\nSubject: b\nSubject: c\nSubject: d\n');
});
