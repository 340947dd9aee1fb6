import { expect, test } from 'vitest';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { normalise, postingSetup, postingTwins } from './posting.fixture.ts';

describeWithNmh('ali', () => {
  const lengths = Array.from({ length: 12 }, (_, at) => at + 1);
  const long = lengths
    .map((size) => `l${size}: ${[...'abcdefghijklmnop'].map((c) => `${c.repeat(size)}@x`)}\n`)
    .join('');

  test.each([
    '',
    '-list',
    'FRED news.x secret back nobody',
    '-list pair team',
    '-user a@x.test frated@uci.example no@x',
    '-user',
    '-noalias',
    '-noalias -alias long',
    `-alias long l${lengths.join(' l')}`,
    '-alias missing',
  ])('%s', (words) => {
    postingTwins({ profile: 'Aliasfile: aliases\n', files: { 'Mail/long': long } }).compare(`ali ${words}`);
  });

  test('expands a Unix group, which nmh 1.8 no longer does', () => {
    const home = new Home({ files: { 'Mail/groups': 'admins: +root\n', 'Mail/bad': '\nx: =no-such-group\n' } });
    expect(home.run('ours', 'ali -alias groups admins').stdout).toMatch(/^root\b/);
    expect(home.run('ours', 'ali -alias bad').stderr).toBe('ali: ~/Mail/bad:2: there is no group no-such-group\n');
  });
});

describeWithNmh('whom', () => {
  const draft = 'From: a@x.test\nTo: team, unknown@x.test, a!b\nBcc: d@x.test, loc\nDcc: e@x.test\nFcc: outbox\n\nb\n';
  const files = {
    'Mail/draft': draft,
    old: 'Date: x\nFrom: o@x.test\n\n',
    resent: 'Resent-From: a@x.test\nResent-To: fred\n',
  };

  test.each(['whom', 'whom -check', 'mhdist=1 mhaltmsg=old whom ./resent', 'whom ./missing', 'whom a b'])(
    '%s',
    (line) => {
      postingTwins({ profile: 'Aliasfile: aliases\n', files }).compare(line);
    },
  );
});

describeWithNmh('mhmail', () => {
  const files = { 'note.txt': 'a note\n', old: 'Date: x\nFrom: o@x.test\nSubject: old\n\ntext\n' };

  test.each([
    "a@x.test b@x.test -cc c@x.test -su 'A subject' d@x.test -to e@x.test -hea X-A:b -b hi -nosend",
    'a@x.test -subject hi -verbose <note.txt',
    "a@x.test -body '' -width 40",
    'team -profile -alias aliases -body hi',
    'a@x.test -attach note.txt -body hi',
    'a@x.test -resent <old',
    'a@x.test </dev/null',
  ])('%s', (words) => {
    postingTwins({ files }).compare(`mhmail -from me@x.test ${words}`, { normalise });
  });

  test('works without a profile, encodes what needs it, and lets no line break add a field', () => {
    const home = new Home(postingSetup());
    const line = 'rm .mh_profile; mhmail a@x.test -subject "$(printf "é\\nBcc: b@x.test")" -body é';
    expect(home.run('ours', line)).toMatchObject({ status: 0, stderr: '' });
    expect(home.read('posted')).toMatch(/Subject: =\?UTF-8.*charset="UTF-8"/s);
    expect(home.read('posted').match(/^RCPT/gm)).toHaveLength(1);
  });

  test('saves each letter that fails', () => {
    const home = new Home(postingSetup());
    expect(home.run('ours', 'echo one | mhmail unknown@x.test; echo two | mhmail "a b"').status).toBe(1);
    expect(home.read('dead.letter') + home.read('dead.letter.1')).toMatch(/\n\none\n.*\n\ntwo\n$/s);
  });
});
