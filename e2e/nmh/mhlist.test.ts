import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { base64Leaf, leaf, multipart } from '../../packages/core/src/mime/mail.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { external, mimeMessage, NESTED, PICTURE, PLAIN, QUOTED_PRINTABLE } from './mime-mail.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  ...folderFiles('inbox', { 1: NESTED, 2: PLAIN, 3: PICTURE, '.mh_sequences': 'cur: 1\nunseen: 1-3\n' }),
  ...folderFiles('other', [PLAIN]),
  ...folderFiles('empty', []),
  'loose.eml': NESTED,
};
const profile = 'Unseen-Sequence: unseen\nPrevious-Sequence: pseq\n';

describeWithNmh('mhlist', () => {
  test('lists alternatives best first, with decoded sizes', () => {
    const lines = new Twins({ files }).compare('mhlist').stdout.split('\n');
    expect(lines.slice(4, 9)).toEqual([
      '     1.1.1 text/html                   19',
      '     1.1.2 image/png                    4',
      '     1.2   text/enriched                5',
      '     1.3   text/plain                   5',
      '     2     text/plain                   8 Some notes',
    ]);
  });

  test.each([
    'mhlist all -noheaders -norealsize',
    'mhlist 2 -noheaders -headers -norealsize -realsize',
    'mhlist -verbose',
    'mhlist -disposition',
    'mhlist all -verbose -disposition -nochangecur',
    'mhlist 2 -verbose -noverbose -disposition -nodisposition -nochangecur -changecur',
    'mhlist -h -r -ch -v',
    'mhlist -hea -r -ch -verb -d',
    'mhlist +other last',
    'mhlist all -part 1.1 -part 4',
    'mhlist -part 9',
    'mhlist all -type IMAGE -type text/html',
    'mhlist 2 -type audio',
    'mhlist -type text -part 1',
    'mhlist -prefer text/plain -prefer text/enriched',
    'mhlist -prefer text -part 1.1',
    'mhlist -prefer text/plain -noprefer',
    'mhlist -file loose.eml',
    'mhlist -file loose.eml +other',
    'mhlist -file - <loose.eml',
    'mhlist -file loose.eml 1',
    'mhlist -file nowhere',
    'mhlist -file',
    'mhlist -part -type',
    'mhlist -zork',
    'mhlist 9',
    'mhlist +other',
    'mhlist +empty',
    'mhlist +nowhere',
    'mhlist +other +empty',
  ])('%s', (line) => {
    new Twins({ files, profile }).compare(line, { stderr: true });
  });

  test('takes defaults from the profile', () => {
    new Twins({ files, profile: 'mhlist: -noheaders -prefer text/plain\n' }).compare('mhlist -prefer text/enriched');
  });

  test.each(['mhlist all', 'mhlist 2'])('with an unreadable message: %s', (line) => {
    new Twins({ files, modes: { 'Mail/inbox/2': 0 } }).compare(line);
  });

  test('agrees on each odd shape of part', () => {
    const shapes = [
      leaf('Text/PLAIN (one) ; (two) CharSet=x (three (four)); y="a\\"b"; y=2; e=""', 'x'),
      leaf(`text/plain (${'long '.repeat(20)})`, 'x'),
      leaf("a/b; z=1; n*1=b; n*0*=utf-8'en'%C3%A9; q*=iso-8859-1''%E9; m*0=c; m*1=d", 'x'),
      leaf('text', 'x', 'Content-Description:  =?utf-8?q?a?= folded\n\tonce,\n  twice  '),
      leaf('a/b', 'x', `Content-Description: ${'é'.repeat(10)} and words that run on past the end of the line`),
      leaf('image', 'x', 'Content-Description:', 'Content-Disposition:'),
      leaf('application/vnd.oasis.opendocument.text', 'x', 'Content-Disposition: ATTACHMENT; Size=1'),
      leaf('a/b', 'a=41 \t\nb= \nc=zz=4\nend', QUOTED_PRINTABLE),
      leaf('a/b', 'soft=', QUOTED_PRINTABLE),
      leaf('a/b', 'YWJj\n', 'Content-Transfer-Encoding: x-unknown'),
      leaf('message/partial; id=a; number=1; total=2', 'A: b\n\nc\n'),
      multipart('digest', '\nA: b\n\nc', leaf('text/plain', 'x')),
      multipart('mixed', ...Array.from({ length: 11 }, () => multipart('parallel', multipart('mixed', '\nx')))),
      leaf('multipart/mixed; boundary=b', '--b\n\none\n--b\n\nnever closed\n'),
      ...[0, 9999, 10_000, 10_999, 9_999_999, 10_000_000].map((size) => leaf('text/plain', 'x'.repeat(size))),
    ].map(mimeMessage);
    const accesses = ['local-file; name="/nowhere"', 'anon-ftp; site=x.invalid; name=n', 'url; url="x:y"', 'pigeon'];
    const externals = accesses.map((access) => external(`access-type=${access}`));
    const twins = new Twins({ files: folderFiles('inbox', [...shapes, ...externals, '', 'Subject: no body\n']) });
    const { nmh, ours } = twins.run('mhlist all -verbose -disposition; mhlist all');
    expect(ours.stdout).toBe(nmh.stdout);
    expect(ours.stdout.match(/^ +\d+ {7}\w/gm)).toHaveLength(2 * (shapes.length + externals.length + 2));
  });

  test('agrees on random trees of parts, however they are chosen', () => {
    const types = ['text/plain', 'text/html', 'image/png', 'application/pdf'];
    const text = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '-', '=41', '=\n', 'é'), maxLength: 30 });
    const { part } = fc.letrec<{ part: string }>((tie) => ({
      part: fc.oneof(
        { maxDepth: 3, depthSize: 'large' },
        fc.tuple(fc.constantFrom(...types), text, fc.nat(2)).map(([type, body, encoding]) => {
          return [leaf(type, body), leaf(type, body, QUOTED_PRINTABLE), base64Leaf(type, body)][encoding] ?? '';
        }),
        fc
          .tuple(fc.constantFrom('mixed', 'alternative'), fc.array(tie('part'), { minLength: 1, maxLength: 4 }))
          .map(([subtype, parts]) => multipart(subtype, ...parts)),
      ),
    }));
    const option = fc.oneof(
      fc.tuple(fc.constant('-part'), fc.constantFrom('1', '2', '1.1', '2.1', '1.2.1')),
      fc.tuple(fc.constantFrom('-type', '-prefer', '-prefer'), fc.constantFrom(...types, 'text', 'multipart')),
    );
    const twins = new Twins({
      files: folderFiles('inbox', fc.sample(part, { seed: 1, numRuns: 150 }).map(mimeMessage)),
    });
    for (const options of fc.sample(fc.array(option, { maxLength: 3 }), { seed: 1, numRuns: 12 })) {
      twins.compare(['mhlist', 'all', ...options.flat()]);
    }
  });
});

describe('mhlist beyond nmh 1.8', () => {
  const run = (message: string, line: string) =>
    new Home({ files: folderFiles('inbox', [message]) }).run('ours', `mhlist 1 -noheaders ${line}`);

  test('-check names the part whose sum is wrong, and goes on', () => {
    const sum = `Content-MD5: ${createHash('md5').update('a\r\nb').digest('base64')}`;
    const message = mimeMessage(multipart('mixed', leaf('text/plain', 'a\nb', sum), leaf('text/plain', 'a\nc', sum)));
    expect(run(message, '-check')).toMatchObject({
      stderr:
        'mhlist: content integrity suspect: message 1 part 2 (text/plain) does not match its Content-MD5 field, continuing...\n',
      status: 0,
    });
    expect(run(message, '-check -nocheck').stderr).toBe('');
  });

  test('a message with CRLF has the parts that it would have with LF', () => {
    const message = mimeMessage(multipart('mixed', leaf('a/b', 'four'), base64Leaf('a/b', 'four')));
    expect(run(message.replaceAll('\n', '\r\n'), '').stdout.match(/a\/b +\d+/g)).toEqual(
      Array(2).fill('a/b                          4'),
    );
  });

  test('a multipart without a boundary is listed, with a warning', () => {
    expect(run(mimeMessage(leaf('multipart/mixed', 'x')), '')).toEqual({
      stdout: '   1       multipart/mixed              1\n',
      stderr: 'mhlist: message 1: a multipart has no boundary\n',
      status: 0,
    });
  });

  test('no control character gets from a message to the terminal', () => {
    const message = mimeMessage(leaf("a/b; n*=''%1B%0A", 'x', 'Content-Description: \x1b[2J\x9b'));
    expect(run(message, '-verbose').stdout).toBe('   1       a/b                          1 ?[2J?\n\t     n="??"\n');
    expect(run(message, '-json').stdout).toContain('"description":"\\u001b[2J\\u009b"');
  });

  test('-json gives the selected parts as values', () => {
    const [listing] = JSON.parse(run(NESTED, '-json -part 2').stdout);
    expect(listing).toMatchObject({ folder: 'inbox', number: 1 });
    expect(listing.parts.at(-1)).toEqual({
      id: '2',
      number: '2',
      type: 'text/plain',
      size: 8,
      description: 'Some notes',
      parameters: [{ name: 'name', value: 'old.txt' }],
      disposition: 'attachment',
      dispositionParameters: [{ name: 'filename', value: 'my notes.txt' }],
      filename: 'my notes.txt',
      contentId: '',
      isAttachment: true,
    });
  });
});
