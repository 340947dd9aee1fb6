import { describe, expect, test } from 'vitest';
import { base64Leaf, leaf, multipart } from '../../packages/core/src/mime/mail.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { mimeMessage, NESTED, PICTURE, PLAIN } from './mime-mail.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  ...folderFiles('inbox', { 1: NESTED, 2: PLAIN, 3: PICTURE, '.mh_sequences': 'cur: 1\nunseen: 1-3\n' }),
  ...folderFiles('other', [NESTED]),
  'loose.eml': NESTED,
};

describeWithNmh('mhstore', () => {
  test('stores a part decoded, under its own name with -auto', () => {
    const twins = new Twins({ files });
    twins.compare('mhstore -auto -part 1 -part 2 -part 3', { stderr: true });
    expect([twins.ours.read('my notes.txt'), twins.ours.read('dot.png')]).toEqual(['one\ntwo\n', '\udc89\r\n\0']);
  });

  test.each([
    'mhstore all',
    'mhstore +other 1 -auto -noauto -noverbose',
    'mhstore -part 1.2 -part 1.3 -part 5',
    'mhstore all -type text/plain -type image',
    'mhstore -part 1 -prefer text/plain -verbose',
    'mhstore -part 1 -prefer text/plain -noprefer',
    'mhstore -part 9',
    'mhstore -file loose.eml',
    'mhstore -file - -outfile - <loose.eml 2>/dev/null',
    'mhstore 2 3 -outfile deep/er/file -auto',
    'mhstore -part 2 -part 3 -outfile -',
    'for c in always auto auto suffix suffix ask; do mhstore 2 3 -clobber $c; done',
    'for c in auto auto suffix; do mhstore 2 -outfile bare -clobber $c; done',
    'mhstore 2 3; mhstore 2 3 -clobber never 2>/dev/null; echo $?',
    'mhstore -clobber sometimes',
    'mhstore -file loose.eml 1',
    'mhstore 9',
  ])('%s', (line) => {
    new Twins({ files, profile: 'Unseen-Sequence: unseen\nPrevious-Sequence: pseq\n' }).compare(line, { stderr: true });
  });

  test.each([
    'mhstore-store-text: by/%t/%m%P-%p-%s-%a-%%\nmhstore-store-text/html: page',
    'mhstore-store-image: |echo %a %m %s; pwd; cat >%m%P.piped',
    'mhstore-store-text/plain: -\nmhstore-store-application: -',
    'mhstore-store-message: +new\nmhstore-store-text: @sub',
    'nmh-storage: kept\nFolder-Protect: 750',
  ])('with %j in the profile', (profile) => {
    new Twins({ files, profile: `${profile}\n` }).compare('mhstore all; mhstore +other 1 -part 5');
  });

  test("reads $MHSTORE after the profile, and then the mail directory's mhn.defaults", () => {
    const twins = new Twins({
      files: {
        ...files,
        extra: 'mhstore-store-text/html: second.html\nmhstore-store-image: second.png\n',
        'Mail/mhn.defaults': 'mhstore-store-image: third.png\nmhstore-store-message: third.eml\n',
      },
      profile: 'mhstore-store-text/html: first.html\n',
    });
    twins.compare('MHSTORE=$HOME/extra mhstore');
    expect(Object.keys(twins.ours.snapshot())).toEqual(
      expect.arrayContaining(['first.html', 'second.png', 'third.eml']),
    );
  });
});

describe('mhstore beyond nmh 1.8', () => {
  const homeWith = (part: string, profile = '') =>
    new Home({ files: { ...folderFiles('inbox', [mimeMessage(part)]), 'out/': '' }, profile });

  test('-auto keeps every file in the directory, and takes no name for a folder or a command', () => {
    const names = ['a/../../up', '../up', '/tmp/up', '.profile', '|true', 'a%b', '-', '+x', '=?utf-8?q?caf=C3=A9?='];
    const home = homeWith(multipart('mixed', ...names.map((name) => leaf(`a/b; name="${name}"`, 'x'))));
    expect(home.run('ours', 'cd out && mhstore 1 -auto').status).toBe(0);
    expect(Object.keys(home.snapshot()).filter((name) => !/^(?:Mail\/(?:inbox|context|$)|\.mh_)/.test(name))).toEqual(
      ['', '+x', '1.1.b', '1.2.b', '1.3.b', '1.4.b', '1.5.b', '1.6.b', '1.7.b', 'café'].map((name) => `out/${name}`),
    );
  });

  test('a parameter stays text in a command', () => {
    const home = homeWith(leaf('a/b; name="$(echo ran);"', 'x'), 'mhstore-store-a: |echo %a\n');
    expect(home.run('ours', 'mhstore 1').stdout).toBe('name=$(echo ran);\n');
  });

  test('a command that fails makes mhstore fail', () => {
    const { stderr, status } = homeWith(leaf('a/b', 'x'), 'mhstore-store-a: |exit 3\n').run(
      'ours',
      'mhstore 1 -noverbose',
    );
    expect([stderr, status]).toEqual(['mhstore: exit 3 exited with status 3 (message 1)\n', 1]);
  });

  test('a message is never overwritten with its own content', () => {
    const home = homeWith(leaf('a/b', 'x'));
    expect(home.run('ours', 'mhstore 1 -outfile Mail/inbox/1').stderr).toContain('which is the message itself');
    expect(home.read('Mail/inbox/1')).toBe(mimeMessage(leaf('a/b', 'x')));
  });

  test('-clobber ask takes no, a new name or yes on a terminal', () => {
    const home = homeWith(leaf('a/b', 'new'));
    home.write('1.b', 'old');
    const answer = (input: string) =>
      home.run('ours', ['script', '-qec', 'mhstore 1 -clobber ask', '/dev/null'], { input }).status;
    expect([answer('n\n'), answer('what\nr\nout/other\n')]).toEqual([1, 0]);
    expect([home.read('1.b'), home.read('out/other')]).toEqual(['old', 'new']);
    expect([answer('y\n'), home.read('1.b')]).toEqual([0, 'new']);
  });

  test('a full disk is an error', () => {
    expect(homeWith(leaf('a/b', 'x')).run('ours', 'mhstore 1 -outfile /dev/full')).toMatchObject({
      stderr: 'mhstore: unable to write /dev/full: No space left on device (message 1)\n',
      status: 1,
    });
  });

  test('-check reports a wrong sum, and still stores the part', () => {
    const home = homeWith(base64Leaf('a/b', 'x', `Content-MD5: ${'A'.repeat(22)}==`));
    expect(home.run('ours', 'mhstore 1 -check').stderr).toContain('message 1 (a/b) does not match its Content-MD5');
    expect(home.read('1.b')).toBe('x');
  });
});
