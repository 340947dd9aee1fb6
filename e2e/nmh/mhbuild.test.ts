import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { normalise } from './posting.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  'a.txt': 'hello\n',
  'é.txt': 'hé\n',
  'x.bin': new Uint8Array([0, 1, 2, 255]),
  ...folderFiles('inbox', ['Subject: one\n\nb\n', 'Subject: two\n\nbé\n']),
};
const HEAD = 'To: a@b\ncc:\n--------\n';
const EVERYTHING = `one
##two
#
#<text/enriched; a=b (cm) [de] {inline} *qp
four
#text/plain <id@x> {attachment} a.txt
#application/x-y <> |echo command

#begin [alt] alternative
A
#<text/html
B
#end
#forw [f] +inbox 1
#forw +inbox 1 2
#@application/octet-stream; type=tar [ex] access-type=url; url="http://x.test/a"
#image/png *b64 \\
 x.bin
#audio/basic; rate=8
`;

describeWithNmh('mhbuild', () => {
  test.each([
    ['-auto', `${HEAD}hi\n#text/plain a.txt\n`],
    ['', `${HEAD}no line end`],
    ['', `${HEAD}${EVERYTHING}`],
    ['-nocontentid', `${HEAD}#forw +inbox 2\n`],
    ['-rfc934mode', `${HEAD}#forw +inbox 1-2\n`],
    ['-nodirectives', `${HEAD}#include <x>\n`],
    ['', `${HEAD}#off\n#include <x>\n`],
    ['-auto', `Attach: a.txt\nNmh-Attach: é.txt\nAttach: x.bin\n${HEAD}hi\n`],
    ['', `Attach: a.txt\n${HEAD}`],
    ['-auto', 'To: Zoë Ä <a@b>, x@y (É), p <p@q>\nSubject: 日本語\nX-B: plain words with é\n\nhé\n'],
    ['-headerencoding base64', 'Subject: plain words with é\n\nx\n'],
    ['-headerencoding quoted', 'Subject: éé\n\nx\n'],
    ['-auto', `${HEAD}é${'a'.repeat(100)}\nFrom x\n`],
    ['-maxunencoded 200', `${HEAD}${'a'.repeat(100)}\n`],
    ['-auto', `MIME-Version: 1.0\n${HEAD}x\n`],
    ['-dist', 'Resent-To: é <a@b>\n'],
    ['', `${HEAD}#begin\nx\n`],
  ])('%s builds %j', (switches, draft) => {
    const profile = 'mhbuild-compose-audio: echo %s %a\nmhbuild-disposition-text: inline\n';
    const twins = new Twins({ profile, files: { ...files, draft } });
    expect(twins.compare(`mhbuild ${switches} - <draft && mhbuild ${switches} draft`, { normalise }).status).toBe(0);
  });

  test.each([
    [`${HEAD}text\n#include <x>\n`, 'draft:5: no type/subtype'],
    [`${HEAD}#video/x\n`, "don't know how to compose"],
    [`${HEAD}#text/plain missing\n`, 'missing: No such file'],
    [`${HEAD}#text/plain |exit 3\n`, 'exited with status 3'],
    [`${HEAD}#message/rfc822 a.txt\n`, 'use "#forw'],
    [`${HEAD}#forw +inbox 9\n`, 'draft:4:'],
    [`${HEAD}#text/plain *rot13 a.txt\n`, 'invalid CTE'],
    [`${HEAD}#begin\n#end\n`, 'empty "#begin'],
    [`MIME-Version: 1.0\n${HEAD}x\n`, "shouldn't contain MIME-Version"],
  ])('refuses %j and leaves it', (draft, complaint) => {
    const twins = new Twins({ files: { ...files, draft } });
    expect(twins.compare('mhbuild draft >/dev/null').stderr).toContain(complaint);
  });

  test('writes what nmh reads back, and sums that mhlist accepts', () => {
    const awkward = {
      'random.bin': randomBytes(300_000),
      'boundary.txt': '------- =_aaaaaaaaaa0\n------- =_aaaaaaaaaa0--\n',
      'long.txt': `${'é word '.repeat(60_000)}\nspace \n.\nno end`,
      [`${'名前 '.repeat(20)}.txt`]: 'x\n',
    };
    const draft = `${Object.keys(awkward)
      .map((name) => `Attach: ${name}\n`)
      .join('')}\n`;
    const home = new Home({ files: { ...awkward, draft, 'out/': '' } });
    expect(home.run('ours', 'mhbuild -check -list draft').stdout).toContain('multipart/mixed');
    expect(home.read('draft').match(/^Content-MD5:/gm)).toHaveLength(4);
    expect(home.run('ours', 'mhlist -check -file draft').stderr).toBe('');
    home.run('nmh', 'cd out && mhstore -auto -file ../draft');
    for (const name of Object.keys(awkward)) expect(home.read(`out/${name}`) === home.read(name), name).toBe(true);
  });

  test('caches the file that an external part names', () => {
    const draft = `${HEAD}#@text/plain <kept@x> [] access-type=local-file; name=a.txt\n`;
    const home = new Home({ files: { ...files, draft } });
    expect(home.run('ours', 'mhbuild -wcache private -rcache private -list draft').stdout).toMatch(/text\/plain +6/);
    expect(home.read('Mail/.cache/kept@x')).toBe('hello\n');
  });

  test('converts the parts that repl -convertargs names, and leaves the draft to be edited', () => {
    const draft = `Nmh-mhbuild-file-text/plain: Mail/inbox/2\nNmh-mhbuild-args-text/plain: 's/^/> /'\n${HEAD}You:\n`;
    const home = new Home({ profile: 'mhbuild-convert-text/plain: sed\n', files: { ...files, draft } });
    expect(home.run('ours', 'mhbuild draft').status).toBe(0);
    expect(home.read('draft')).toBe(`${HEAD}You:\n> bé\n`);
  });
});
