import { expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

function compare(line: string, profile = '') {
  const twins = new Twins(draftingTree({ profile: `whatnowproc: spy\n${profile}` }));
  // A digest is dated, and midnight may pass between the two runs.
  const normalise = (text: string) => text.replace(/(?<=Digest\t)\w+, .*/, 'today');
  return twins.compare(`PATH=$PATH:~/bin; ${line.replaceAll('ETC', nmhDirectory('etcdir'))}`, { normalise });
}

describeWithNmh('forw and dist', () => {
  test.each([
    ['forw', ''],
    ['forw -annotate -noinplace 1-3', ''],
    ['forw -build 1-3 -nodashstuffing', ''],
    ['forw -build 1-3 -format', ''],
    ['forw -build 2 -form ETC/forwcomps -filter ETC/mhl.forward -nodashstuffing', ''],
    ['forw -mime -annotate 1 2 4', ''],
    ["forw -build -mime -to a@b -cc c@d -from e@f -subject 'a  b' -fcc +x", ''],
    ['forw -file Mail/inbox/2 -format', ''],
    ['forw -build -digest talk all', ''],
    ['forw -build -digest talk -issue 4 -volume 2; forw -build -digest talk -form ETC/digestcomps -format 1 2', ''],
    ['forw -build -digest talk -nodashstuffing -filter ETC/mhl.digest 1 2', 'mhlproc: spy\n'],
    ['forw +other 2 3', 'Previous-Sequence: pseq\nDraft-Folder: drafts\n'],
    ['dist', ''],
    ['dist -annotate -atfile -to a@b -cc c@d -from e@f -fcc +x +other 2', 'Draft-Folder: drafts\n'],
    ['dist -form ETC/distcomps -to a@b -file Mail/inbox/2', ''],
    ['echo replace | dist -draftfolder +drafts -draftmessage cur', ''],
  ])('%s, with %j', (line, profile) => {
    expect(compare(line, profile).status).toBe(0);
  });

  test.each(['forw 9', 'forw -digest talk -issue 0', 'dist 1 2'])('%s fails', (line) => {
    expect(compare(line).status).toBe(1);
  });
});
