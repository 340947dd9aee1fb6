import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { expect, test } from 'vitest';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { postingSetup } from './posting.fixture.ts';
import { relaySetup, runBeside, startRelay } from './smtp.fixture.ts';

const project = {
  'project/random.bin': randomBytes(150_000),
  'project/zeros': new Uint8Array(3_000_000),
  'project/run': '#!/bin/sh\n',
  'project/.hidden': '',
  [`project/sub dir/${'é'.repeat(70)}.txt`]: 'text\r\n',
  'project/empty/': '',
  'out/': '',
};

function projectHome(setup) {
  const home = new Home(setup);
  execFileSync('sh', ['-c', 'ln -s ../run "sub dir/link"; chmod 750 empty'], {
    cwd: `${home.path}/project`,
  });
  return home;
}

function receive(home: Home, texts: string[]) {
  for (const [index, text] of texts.entries()) home.write(`Mail/inbox/${index + 1}`, text.replaceAll('\r\n', '\n'));
}

const tarOf = (entries) =>
  packTar(entries.map(({ body = '', ...header }) => ({ header: { size: body.length, ...header }, body })));

const mailWith = (archive: Uint8Array) =>
  `Content-Type: application/octet-stream; type=tar\nContent-Transfer-Encoding: base64\n\n${Buffer.from(archive).toString('base64')}\n`;

function expectUnpacked(home: Home) {
  const copies = Object.entries(home.snapshot('out')).map(([name, content]) => [name.slice('out/'.length), content]);
  const originals = Object.entries(home.snapshot('project'));
  expect(copies.slice(1).map(([name]) => name)).toEqual(originals.map(([name]) => name));
  expect(JSON.stringify(copies.slice(1)) === JSON.stringify(originals)).toBe(true);
}

describeWithNmh('sendfiles and mhstore', () => {
  test('carry a directory in pieces through a real SMTP server', async () => {
    const relay = await startRelay();
    const home = projectHome(relaySetup(relay, { files: project }));
    const sent = await runBeside(home, 'sendfiles -0 a@x.test "Grüße" project');
    expect(sent).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining('project/run\n') });
    receive(home, relay.received.map(({ text }) => text).reverse());
    expect(home.run('ours', 'mhlist -noheaders 2').stdout).toMatch(/message\/partial +4[78]K part 4 of 5/);
    expect(home.run('ours', 'mhstore 1 3 5')).toMatchObject({
      status: 1,
      stderr: 'mhstore: missing parts 2 4 of 5 (partials 1,3,5)\n',
    });
    expect(home.run('ours', 'mhstore all').stderr).toBe(
      'reassembling partials 5,4,3,2,1 to folder inbox as message 6\n',
    );
    expect(home.run('nmh', 'mhlist -verbose 6').stdout).toMatch(/type="tar"\n\s*conversions="gzip"/);
    expect(home.run('nmh', 'scan -format "%(decode{subject})" 6').stdout).toBe('Grüße\n');
    expect(home.run('ours', 'cd out && mhstore -auto 6')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('project/run\n'),
    });
    expectUnpacked(home);
  });

  test.each([
    [120_000, 2],
    [1_000_000, 1],
  ])('with a relay that takes %i bytes, send %i messages', async (size, count) => {
    const relay = await startRelay({ size });
    const home = projectHome(relaySetup(relay, { files: project }));
    expect((await runBeside(home, 'sendfiles -to a@x.test -subject s project')).status).toBe(0);
    expect(relay.received.map(({ text }) => text.length < size)).toEqual(Array(count).fill(true));
  });

  test.each(['compress', 'none'])('carry an archive with -compress %s', (method) => {
    const home = projectHome(postingSetup({ files: project }, 'sendmail/pipe'));
    const line = `sendfiles -compress ${method} a@x.test s project && sed 1d posted >mail && cd out && mhstore -auto -file ../mail`;
    expect(home.run('ours', line)).toMatchObject({ status: 0, stderr: '' });
    expectUnpacked(home);
  });

  test('leave out a pipe, and take a name that starts with ..', () => {
    const home = new Home(postingSetup({ files: { 'a/f': 'x', 'b/': '' } }, 'sendmail/pipe'));
    const line = 'mkfifo a/pipe; cd b; sendfiles a@x.test s ../a && sed 1d ../posted | mhstore -auto -file -';
    expect(home.run('ours', line)).toMatchObject({ status: 0, stderr: expect.stringContaining('pipe is no file') });
    expect(home.snapshot('b')).toEqual({ 'b/a/': '755', 'b/a/f': '644 x1 x' });
  });

  test("unpack what nmh's sendfiles sent, and respect -clobber", () => {
    const home = projectHome(postingSetup({ files: project }, 'sendmail/pipe'));
    home.run('nmh', 'sendfiles a@x.test s project && sed 1d posted >mail');
    expect(home.run('ours', 'cd out && mhstore -auto -file ../mail').status).toBe(0);
    expectUnpacked(home);
    home.write('out/project/run', 'mine');
    expect(home.run('ours', 'cd out && mhstore -auto -clobber never -file ../mail').stderr).toContain(
      'will not overwrite',
    );
    expect(home.run('ours', 'cd out && mhstore -auto -clobber suffix -file ../mail').status).toBe(0);
    expect([home.read('out/project/run'), home.read('out/project/run.1')]).toEqual(['mine', '#!/bin/sh\n']);
  });

  test('send -split hands each piece to the postproc, in seven bits, and keeps Bcc out of them', () => {
    const body = 'zwölf Boxkämpfer\n'.repeat(4000);
    const files = {
      pp: '#!/bin/sh\nfor last; do :; done; cp "$last" Mail/inbox/$(( $(ls Mail/inbox | wc -l) + 1 ))\n',
      'Mail/inbox/': '',
      'Mail/draft': `From: me@x.test\nTo: a@x.test\nBcc: b@x.test\nSubject: long\n\n${body}`,
    };
    const home = new Home(postingSetup({ profile: 'postproc: ./pp\n', files }));
    expect(home.run('ours', 'send -draft -split 1 -verbose').stdout).toBe('Sending as 3 Partial Messages\n');
    expect(home.read('Mail/inbox/1').replace(/.*?\n\n/s, '')).not.toMatch(/b@x\.test|ö/);
    expect(home.run('ours', 'mhstore 1-3 && mhstore -outfile - 4').stdout === body).toBe(true);
  });

  test.each([
    ['is an absolute path', [{ name: '/nonexistent/x' }]],
    ['has ".." in it', [{ name: 'a/../../x' }]],
    ['which leads out', [{ name: 'a/link', type: 'symlink', linkname: '../..' }]],
    ['which leads out', [{ name: 'link', type: 'symlink', linkname: '/' }]],
    [
      'which leads out',
      [
        { name: 'a/b', type: 'symlink', linkname: '..' },
        { name: 'a/c', type: 'symlink', linkname: 'b/..' },
      ],
    ],
    ['lies behind a link', [{ name: 'a', type: 'symlink', linkname: '.' }, { name: 'a/x' }]],
    ['which has ".." in it', [{ name: 'a', type: 'link', linkname: '../.mh_profile' }]],
    ['is no file', [{ name: 'pipe', type: 'fifo' }]],
    ['is a sparse file', [{ name: 'holes', pax: { 'GNU.sparse.major': '1' } }]],
    ['has no name', [{ name: '.' }]],
    ['has a NUL', [{ name: 'a', pax: { path: 'a\0b' } }]],
    ['damaged', [{ name: 'short', body: 'x'.repeat(5000) }], -2000],
  ])('mhstore -auto unpacks nothing of an archive whose entry %s', async (complaint, entries, end = undefined) => {
    const archive = await tarOf([{ name: 'harmless' }, ...entries]);
    const home = new Home({ files: { mail: mailWith(archive.subarray(0, end)), 'out/': '' } });
    const { status, stderr } = home.run('ours', 'cd out && mhstore -auto -file ../mail');
    expect([status, stderr, home.snapshot('out')]).toEqual([1, expect.stringContaining(complaint), {}]);
  });

  test("mhstore -auto refuses GNU tar's old kind of sparse file, and does not write its pieces as its content", () => {
    const make =
      'cd "$(mktemp -d)" && truncate -s 1M holes && echo end >>holes && tar --format=gnu -Scf - holes; rm -r "$PWD"';
    const home = new Home({ files: { mail: mailWith(execFileSync('sh', ['-ec', make])), 'out/': '' } });
    const { status, stderr } = home.run('ours', 'cd out && mhstore -auto -file ../mail');
    expect([status, stderr, home.snapshot('out')]).toEqual([1, expect.stringContaining('is a sparse file'), {}]);
  });

  test('mhstore -auto keeps names, modes, times and hard links, and writes through no link that is there', async () => {
    const archive = await tarOf([
      { name: 'closed/', type: 'directory', mode: 0o555 },
      { name: 'closed/run', mode: 0o4777, mtime: new Date(1e12), body: 'old' },
      { name: 'closed/run', mode: 0o4777, mtime: new Date(1e12), body: 'new' },
      { name: 'twin', type: 'link', linkname: 'closed/run' },
      { name: 'twin', type: 'link', linkname: 'twin' },
      { name: 'c:..\\x', body: 'odd' },
      { name: 'alias', body: 'theirs' },
    ]);
    const home = new Home({ files: { mail: mailWith(gzipSync(archive)), mine: 'mine', 'out/': '' } });
    const unpack = 'cd out && ln -s ../mine alias && mhstore -auto -file ../mail >/dev/null';
    const look = "stat -c '%a %h %Y' twin && cat twin c:* alias ../mine && echo && ls -A";
    expect(home.run('ours', `${unpack} && ${look}`)).toMatchObject({
      stderr: '',
      stdout: '777 2 1000000000\nnewoddtheirsmine\nalias\nc:..\\x\nclosed\ntwin\n',
    });
  });

  test('mhstore -auto names a gzip stream that is cut short, and removes no file to make a directory', async () => {
    const archive = gzipSync(await tarOf([{ name: 'a/', type: 'directory' }]));
    const home = new Home({ files: { cut: mailWith(archive.subarray(0, -20)), whole: mailWith(archive), a: 'mine' } });
    expect(home.run('ours', 'mhstore -auto -file ./cut').stderr).toMatch(/^mhstore: the archive is damaged: .*\n$/);
    expect(home.run('ours', 'mhstore -auto -file ./whole').stderr).toMatch(/^mhstore: unable to unpack a\/: .*\n$/);
    expect(home.read('a')).toBe('mine');
  });

  test.each(['odd', 'odd/*'])('sendfiles %s names a file whose name is not UTF-8', (word) => {
    const home = new Home(postingSetup());
    const { status, stderr } = home.run(
      'ours',
      `mkdir odd; touch "odd/$(printf 'caf\\351')"; sendfiles a@x.test s ${word}`,
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^sendfiles: the name of \S*odd\/caf\S+ is not UTF-8; .*\n$/),
    ]);
  });

  test.each([
    ['a@x.test s missing', 'unable to read missing'],
    ['a@x.test s', 'usage'],
    ['-compress zip a@x.test s Mail', 'unknown compression'],
    ['"a b" s Mail', 'bad address "a b"'],
  ])('sendfiles %s sends nothing', (words, complaint) => {
    const home = new Home(postingSetup());
    expect(home.run('ours', `sendfiles ${words}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(complaint),
    });
    expect(Object.keys(home.snapshot())).not.toContain('posted');
  });
});
