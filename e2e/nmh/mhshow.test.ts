import { describe, expect, test } from 'vitest';
import { base64Leaf, leaf, multipart } from '../../packages/core/src/mime/mail.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { external, mimeMessage, NESTED, PICTURE, PLAIN } from './mime-mail.fixture.ts';
import { Twins } from './twins.fixture.ts';

const LATIN = mimeMessage(
  leaf('text/x-note; charset=iso-8859-1; name="a b"', 'caf\udce9\n', 'Content-Description: A note'),
);

const files = {
  ...folderFiles('inbox', { 1: NESTED, 2: PLAIN, 3: PICTURE, 4: LATIN, '.mh_sequences': 'cur: 1\nunseen: 1-4\n' }),
  ...folderFiles('other', [
    mimeMessage(leaf('message/rfc822', PICTURE)),
    mimeMessage(base64Leaf('text/plain; charset=iso-2022-jp', '\x1b$BF|K\\\x1b(B\r\n'.repeat(2000))),
    external('access-type=local-file; name="/etc/passwd"'),
    external('access-type=local-file; name="/etc/passwd"', 'Content-Type: image/png'),
    mimeMessage('\n'),
  ]),
  // The installed file would start the machine's own viewers.
  'Mail/mhn.defaults': '',
  'Mail/mhl.headers': 'Subject:decode\nFrom:\n:\n',
  'Mail/mhl.format': 'Subject:\nbody:nocomponent\n',
  'Mail/mhl.other': 'width=30\nDate:\nextras:nocomponent\n',
  'Mail/mark':
    '%{part}|%{content-type}|%{description}|%{disposition}|%{ctype-name}|%{cdispo-filename}|%(size)|%(unseen)',
  'Mail/banner': '%{folder}|%(msg)',
  'loose.eml': NESTED,
};
const viewers =
  'mhshow-show-text/html: echo HTML; cat\nmhshow-show-image: %lecho IMAGE %s\nmhshow-show-application: wc -c\n';

describeWithNmh('mhshow', () => {
  test('shows the text in the terminal’s charset, and marks what it leaves out', () => {
    const { stdout } = new Twins({ files }).compare('mhshow');
    expect(stdout).toContain('[ part 1.3 - text/plain -   6B  ]\ncafé\n');
    expect(stdout).toContain('[ part 4 - application/octet-stream -   7B (suppressed) ]\n');
  });

  test.each([
    'mhshow 1-3 -verbose',
    'mhshow +other all',
    'mhshow 2 3 -noheader -form mhl.other',
    'mhshow 2 -noheader -header -headerform banner -form mhl.null',
    'mhshow -markform mark',
    'mhshow 1 3 -notextonly',
    'mhshow -notextonly -textonly -noinlineonly',
    'mhshow -prefer text/plain',
    'mhshow -prefer text/plain -noprefer',
    'mhshow -part 1',
    'mhshow -part 1.1.2 -part 1.3',
    'mhshow -part 9',
    'mhshow 1-3 -type image',
    'mhshow -part 1 -type text/plain',
    'mhshow -file loose.eml',
    'mhshow -file - <loose.eml',
    'mhshow -file loose.eml 1',
    'mhshow 9',
  ])('%s', (line) => {
    new Twins({ files, profile: `${viewers}Unseen-Sequence: unseen\nPrevious-Sequence: pseq\n` }).compare(line);
  });

  test('-noinlineonly lets an attachment through', () => {
    const attached = mimeMessage(leaf('image/png', 'x', 'Content-Disposition: attachment; filename=p.png'));
    const twins = new Twins({ files: { ...files, 'Mail/inbox/1': attached }, profile: viewers });
    expect(twins.compare('mhshow -notextonly -noinlineonly -inlineonly').stdout).toContain('(suppressed)');
    expect(twins.compare('mhshow -notextonly -noinlineonly').stdout).toContain('IMAGE png');
  });

  test("runs nmh's own header and marker forms", () => {
    const etc = nmhDirectory('etcdir');
    new Twins({ files }).compare(`mhshow 1 2 -form ${etc}/mhl.headers -markform ${etc}/mhshow.marker`);
  });

  test.each([
    ['mhshow-show-text: %lprintf "[%%s]" %a %{Name} \'%{name}\' %s %d %z; cat', '4'],
    ['mhshow-show-text: cat %F; cat; basename %f | cut -d. -f2\nmhshow-suffix-text/x-note: .note', '4'],
    ['mhshow-show-text: echo %{charset}; cat\nmhshow-charset-iso-8859-1: echo LATIN; %s', '4'],
    ['mhshow-show-text/plain: echo %{charset}; cat', '-part 1.3'],
    ['mhshow-show-message/rfc822: %lshow -file %F', '-part 3'],
    ['mhshow-show-message: wc -l', '-part 3'],
    ['moreproc: sed s/^/paged:/', '2 3'],
    ['moreproc: sed s/^/paged:/', '2 -concat -noconcat'],
    ['mhshow: -noheader -prefer text/plain', '-part 1'],
  ])('with %j in the profile: mhshow %s', (profile, switches) => {
    new Twins({ files, profile: `${profile}\n` }).compare(`mhshow ${switches}`);
  });

  test('reads display strings from $MHSHOW', () => {
    const twins = new Twins({ files: { ...files, extra: viewers } });
    expect(twins.compare('MHSHOW=$HOME/extra mhshow 3 -notextonly').stdout).toContain('IMAGE gif');
  });
});

describe('mhshow beyond nmh 1.8', () => {
  const show = (part: string, profile = '', switches = '', env = {}) =>
    new Home({ files: { ...files, 'Mail/inbox/1': mimeMessage(part) }, profile, env }).run(
      'ours',
      `mhshow -noheader -form mhl.null ${switches}`,
    );

  test('text cannot drive the terminal, through a display string either', () => {
    const part = leaf('text/plain', 'a\x1b[2Jb\n', 'Content-Description: \x1b[2J');
    for (const profile of ['', 'mhshow-show-text/plain: %lcat %F\n']) {
      const { stdout } = show(part, profile);
      expect(stdout).toContain('a?[2Jb\n');
      expect(stdout).not.toContain('\x1b');
    }
  });

  test('a character that the terminal lacks is a question mark', () => {
    expect(show(leaf('text/plain; charset=utf-8', 'café\n'), '', '', { LC_ALL: 'C' }).stdout).toMatch(/\]\ncaf\?\n$/);
  });

  test('HTML with no display string is shown as text', () => {
    expect(show(leaf('text/html', '<p>caf&eacute;</p>')).stdout).toBe('[ part  - text/html -   18B  ]\ncafé\n');
  });

  test('an alternative that is left out, or whose viewer fails, gives way to the next', () => {
    const part = multipart('alternative', '\nplain\n', leaf('text/html', 'html'), leaf('image/png', 'x'));
    expect(show(part, 'mhshow-show-text/html: false\n')).toEqual({
      stdout: '[ part 3 - text/plain -   6B  ]\nplain\n',
      stderr: 'mhshow: false exited with status 1\n    (content text/html in message 1 part 2)\n',
      status: 0,
    });
  });

  test('a parameter stays text between double quotes', () => {
    const part = leaf('text/x-note; name="$(echo ran)"', 'x');
    expect(show(part, 'mhshow-show-text: echo "%{name}"\n').stdout).toBe('$(echo ran)\n');
  });

  test('a display string for a multipart gets a file for each part, which is then removed', () => {
    const profile = 'mhshow-show-multipart/signed: cat %F; dirname %F | uniq >$HOME/directory\n';
    const home = new Home({
      files: { ...files, 'Mail/inbox/1': mimeMessage(multipart('signed', '\none', '\ntwo')) },
      profile,
    });
    expect(
      home.run('ours', 'mhshow -form mhl.null -noheader; test -e "$(cat directory)" || echo ", gone"').stdout,
    ).toBe('onetwo, gone\n');
  });

  test('messages within messages stop at the limit on depth', () => {
    const { stderr } = show(`${'Content-Type: message/rfc822\n\nMIME-Version: 1.0\n'.repeat(100)}\ncore`);
    expect(stderr).toContain('messages are nested deeper than the limit of 64');
  });

  test("the profile's mhlproc shows the header", () => {
    const home = new Home({
      files: { ...files, mymhl: '#!/bin/sh\necho "$1 $2"; cat "$4"\n' },
      profile: 'mhlproc: ./mymhl\n',
    });
    expect(home.run('ours', 'mhshow 2 -noheader').stdout).toMatch(
      /^-form mhl.headers\nFrom: kim.*X-Extra: yes\n\[ part/s,
    );
  });

  test('a missing form stops it before the message counts as seen', () => {
    const home = new Home({ files, profile: 'Unseen-Sequence: unseen\n' });
    expect(home.run('ours', 'mhshow -markform nowhere')).toMatchObject({ stdout: '', status: 1 });
    expect(home.read('Mail/inbox/.mh_sequences')).toContain('unseen: 1-4');
  });

  test('-check reports a wrong sum', () => {
    const part = leaf('text/plain', 'x', `Content-MD5: ${'A'.repeat(22)}==`);
    expect(show(part, '', '-check').stderr).toContain('does not match its Content-MD5');
  });
});
