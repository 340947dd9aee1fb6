import { expect, test } from 'vitest';
import { registry } from '../../packages/commands/src/registry.ts';
import { filingTree } from './filing-tree.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('-help', () => {
  const upToNotes = (text: string) => text.replace(/\nSend bug reports.*/s, '').replace(/ {2}-json\n/, '');

  test.each(['refile', 'rmm', 'folders', 'flist', 'mark', 'sortm', 'anno', 'mhpath', 'mhparam', 'install-mh'])(
    'of %s is laid out as in nmh',
    (name) => {
      new Twins({ profile: 'rmm: -unlink\n' }).compare([name, '-help'], { normalise: upToNotes });
    },
  );

  test("a user's own link has its own profile entry", () => {
    const twins = new Twins(filingTree({ profile: 'names: -fast -recurse\nfolder: -header\n' }));
    expect(twins.compare('ln -s $(command -v folder) names && ./names && rm names').stdout).toContain(
      'inbox/sub/deep\n',
    );
  });
});

describeWithNmh('the last of a switch and its -no form wins', () => {
  test.each([
    'folder -fast -nofast -recurse -norecurse',
    'flist -all -recurse -norecurse -noshowzero -showzero -alpha -noalpha -fast -nofast',
    'echo > Mail/inbox/121 && sortm -check -nocheck',
    'anno -component X -nodate -date && grep -c ^X: Mail/inbox/10 && rm Mail/inbox/10',
    'show -nocheckmime -checkmime -noconcat -concat',
    'mhl -nobell -bell -clear -noclear Mail/inbox/3 Mail/inbox/4',
    'fmttest -raw -message -file -nofile -nodupaddrs -dupaddrs -ccme -noccme -dump -nodump -trace -notrace 3',
  ])('%s', (line) => {
    expect(new Twins(filingTree()).compare(line).status).toBe(0);
  });
});

describeWithNmh('bytes that are not UTF-8', () => {
  test.runIf(process.platform === 'linux')('pass through arguments', () => {
    const twins = new Twins(filingTree({ files: { 'Mail/inbox/7': 'Subject: caf\udce9\n\n' } }));
    const line = `word=$(printf 'caf\\351'); pick -subject $word && anno -nodate -component X -text $word`;
    expect(twins.compare(line).stdout).toBe('7\n');
  });

  test.runIf(process.platform === 'linux')("in a folder's name are reported, and make no other folder", () => {
    const line = `word=$(printf 'caf\\351'); mkdir Mail/$word; folders -fast; refile +$word; rmdir Mail/$word; ls Mail`;
    const { stdout, stderr } = new Home(filingTree()).run('ours', line);
    expect(stdout).toBe('done\nempty\ninbox\ncontext\ndone\nempty\ninbox\n');
    expect(stderr).toMatch(/^folders: .* caf. is not UTF-8, continuing...\nrefile: .* caf.: it is not UTF-8\n$/);
  });
});

test('-help and -version need no profile', () => {
  const { stdout, status } = new Home().run('ours', 'rm .mh_profile; mailhouse rmm -version && rmm -help');
  expect(stdout).toMatch(/^rmm -- nmh-1\.8 \(Mailhouse \d+\.\d+\.\d+\)\nUsage: rmm /);
  expect(status).toBe(0);
});

test('--help lists every command under its group', () => {
  const sections = new Home().run('ours', 'mailhouse --help').stdout.split('\n\n');
  for (const { name, group } of registry) {
    expect(sections.find((section) => section.startsWith(`${group}\n`))).toContain(`\n  ${name} `);
  }
});

test.each(['mailhouse', 'mailhouse frob', 'mailhouse link', 'mailhouse completion fish'])(
  '%s fails with advice',
  (line) => {
    const { stdout, stderr, status } = new Home().run('ours', line);
    expect({ stdout, status }).toEqual({ stdout: '', status: 1 });
    expect(stderr).toMatch(/usage: mailhouse|mailhouse --help/i);
  },
);

test("link can be run again, and leaves another program's file alone", () => {
  const home = new Home({ files: { 'bin/scan': 'mine' } });
  expect(home.run('ours', 'mailhouse link bin').stderr).toContain('~/bin/scan is another program');
  expect(home.read('bin/scan')).toBe('mine');
  const { stdout } = home.run('ours', 'rm bin/scan && mailhouse link bin >/dev/null && bin/mhpath && ls bin | wc -l');
  expect(stdout.split(/\s+/)).toEqual(['~/Mail/inbox', `${registry.length}`, '']);
});

test('a closed pipe ends the command quietly', () => {
  const home = new Home({ files: folderFiles('a'.repeat(200), Array(2000).fill('')) });
  const result = home.run('ours', `{ mhpath +${'a'.repeat(200)} all; echo $? >&2; } | head -c 1`);
  expect(result).toEqual({ stdout: '/', stderr: '141\n', status: 0 });
});

test('output that cannot be written is a failure', () => {
  const { stderr, status } = new Home().run('ours', 'mhpath >/dev/full');
  expect(stderr).toBe('mhpath: unable to write to standard output: No space left on device\n');
  expect(status).toBe(1);
});
