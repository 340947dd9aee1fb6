import { linkSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { folderFiles } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const COUNT = 20_000;
const DISTINCT = 50;

function message(_, at) {
  const filler = at === 7 ? 'A long body.\n'.repeat(4000) : '';
  const date = `${1 + (at % 28)} Jul 2020 09:05:07 +0000`;
  return `From: kim${at % 7}@example.org\nDate: ${date}\nSubject: =?utf-8?q?Caf=C3=A9?= ${at}\n\n${filler}Word${at}.\n`;
}

describeWithNmh('a folder long enough to be shared between threads', () => {
  let twins;
  beforeAll(() => {
    const odd = { 7001: '', 15001: '', 7990: 'Date: never\n\n', 16001: 'Date: never\n\n' };
    const files = {
      ...folderFiles('inbox', Array.from({ length: DISTINCT }, message)),
      ...folderFiles('inbox', odd),
      'Mail/inbox/.mh_sequences': 'cur: 15000\nunseen: 7000-7100 16000\n',
    };
    twins = new Twins({ profile: 'Unseen-Sequence: unseen\n', files });
    for (const { path } of [twins.nmh, twins.ours]) {
      for (let number = DISTINCT + 1; number <= COUNT; number++) {
        if (!(number in odd))
          linkSync(`${path}/Mail/inbox/${number % DISTINCT || DISTINCT}`, `${path}/Mail/inbox/${number}`);
      }
    }
  }, 120_000);

  test.each([
    ['scan', COUNT - 2],
    ['scan -reverse -format "%(msg) %(cur) %(unseen) %(size) %{folder}"', COUNT - 2],
    ['pick -search word7.$', COUNT / DISTINCT],
    ['pick -reverse -from kim3 -and -after "27 Jul 2020 12:00 +0000" -or -search word7.$', COUNT / DISTINCT],
  ])('%s', (line, least) => {
    const { nmh, ours } = twins.run(line);
    expect(ours.stdout.split('\n').length).toBeGreaterThan(least);
    expect(ours.stdout).toBe(nmh.stdout);
    expect(ours.stderr).toBe(nmh.stderr);
  });
});
