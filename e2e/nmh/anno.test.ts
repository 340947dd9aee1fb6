import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { FILE_TIME, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  'Mail/inbox/3': 'A: 1\nX: /a/b/c\nx:  two\nXy: no\nX:three\n\nX: body \udcff\n',
  'Mail/inbox/4': 'X: folded\n again\nB: 2\n\nbody\n',
  'Mail/draft': 'To: kim\n--------\nbody\n',
};
const normalise = (text: string) => text.replace(/\w{3}, \d\d \w{3} 20[2-9][1-9] \d\d:\d\d:\d\d/g, 'NOW');

describeWithNmh('anno', () => {
  test.each([
    'anno -component Seen',
    'TZ=Asia/Kolkata anno 12 5 -component Seen: -text yes',
    'anno 3 -component Seen -text "one\n two\n\nthree \n" -nodate',
    'anno 3 -component Seen -nodate',
    'anno 3 -component Seen -text yes -append',
    'echo Asked | anno +done 4 -text yes',
    'ln Mail/inbox/3 link; anno 3 -component Seen -inplace',
    'ln Mail/inbox/3 link; anno 3 -component Seen -noinplace',
    'anno -draft -component Seen -text yes -append',
    'echo "Draft-Folder: done" >> .mh_profile; anno -draft -component Seen',
    'anno 3 4 -component x -list; anno 3 -component X -list -number; anno 3 -component X -list -text any',
    'anno 3 4 -component X -delete',
    'anno 3 -component X -delete -number 2',
    'anno 3 -component X -delete -number 9',
    'anno 3 4 -component X -delete -number all',
    'anno 3 -component X -delete -text three; anno 3 -component X -delete -text b/c',
    'anno 3 -component X -delete -text c',
    'anno 3 -component X -delete -text /a/b/c',
    'anno 3 -component X -delete -text three -number 2',
    'anno 3 -component X_y',
    'anno 3 -component X -component Y',
    'anno 3 -component X -number x',
    'anno 3 -draft -component X',
    'anno 3',
    'anno 99 -component X',
  ])('%j', (line) => {
    new Twins(filingTree({ files, profile: 'Previous-Sequence: pseq\n' })).compare(line, { normalise });
  });
});

test('-preserve keeps the time of the file, and -nopreserve undoes that', () => {
  const home = new Home(filingTree({ profile: 'anno: -preserve\n' }));
  home.run('ours', 'anno 3 -component X; anno 4 -component X -nopreserve');
  const time = (number: number) => statSync(`${home.path}/Mail/inbox/${number}`).mtimeMs / 1000;
  expect(home.read('Mail/inbox/3')).toMatch(/^X: /);
  expect(time(3)).toBe(FILE_TIME);
  expect(time(4)).toBeGreaterThan(FILE_TIME);
});

test.each([
  ['A: 1\r\n\r\nbody\r\n', 'A: 1\r\nX: y\r\n\r\nbody\r\n'],
  ['A: 1', 'A: 1\nX: y\n'],
])('appends a whole line to %j', (before, after) => {
  const home = new Home({ files: { 'Mail/inbox/1': before } });
  home.run('ours', 'anno 1 -component X -text y -nodate -append');
  expect(home.read('Mail/inbox/1')).toBe(after);
});
