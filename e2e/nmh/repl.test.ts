import { describe, expect, test } from 'vitest';
import { draftingTree } from './drafting-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { atTerminal } from './terminal.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  'Mail/shout': 'body:component=">",format\n',
  'Mail/cite': 'message-id:nocomponent,nonewline,formatfield="In message %{text}, "\n:\nbody:nocomponent,offset=9\n',
  'bin/upper': '#!/bin/sh\ntr a-z A-Z\n',
  'bad-addresses': 'From: cron\nTo: <bad, c@d\nCc: e f g, x@@y, z\n\n',
  spaced: 'From: a@b\nSubject: re:a  b\n\tc =?utf-8?q?=C3=A9?= \nFcc: +theirs\nMessage-ID:\n <x@y>\n\n',
};

function compare(line: string, profile = '', input = '') {
  const twins = new Twins(draftingTree({ profile, files }));
  return twins.compare(`PATH=$PATH:~/bin; ${line.replaceAll('ETC', nmhDirectory('etcdir'))}`, { input });
}

describeWithNmh('repl', () => {
  test.each([
    '',
    '+other 2 -cc me',
    '-group -nogroup 2',
    '-group',
    '-group 2',
    '-group -nocc me 3',
    '-cc all -nocc to',
    '-nocc to -cc all -width 30',
    '-nocc cc -group',
    '-cc t -cc c',
    '-fcc +a -fcc b -fcc @c',
    '-format',
    '-format 2',
    '-filter cite 3',
    '-filter cite -noformat',
    '-filter shout -fmtproc upper',
    '-format -mime',
    '-mime -format',
    '-mime -nomime',
    '-file Mail/inbox/2 -format',
    '-file bad-addresses -group',
    '-file spaced',
    "-convertargs text/html '' -convertargs text/calendar '-reply accept'",
    '-cc all -form ETC/replcomps -filter ETC/mhl.reply 4',
    '-group -form ETC/replgroupcomps -filter ETC/mhl.replywithoutbody',
    '-group -form ETC/replgroupcomps 2',
  ])('-build %s', (switches) => {
    expect(compare(`repl -build ${switches}`).status).toBe(0);
  });

  test.each(['1 2', 'all', '9', '+nowhere', '-cc you', '-width 9', '-file absent', '-file spaced 3'])(
    '%s fails',
    (words) => {
      expect(compare(`repl -build ${words}`).status).toBe(1);
    },
  );

  test.each([
    ['Alternate-Mailboxes: ada.*@example.com, dee\n', 'repl -build -group -nocc me'],
    ['Previous-Sequence: pseq\nUnseen-Sequence: unseen\nMsg-Protect: 640\n', 'repl -nowhatnowproc 2'],
    ['repl: -cc all -format\n', 'repl -build -nocc cc'],
    ['formatproc: upper\n', 'repl -build -filter shout -nofmtproc'],
    ['mhlproc: spy\n', 'repl -build -filter cite -fmtproc cat'],
    ['', 'echo "To: %{from}" > Mail/replcomps; echo body: > Mail/mhl.reply; repl -build -format'],
    ['', 'echo "To: %{cc} %{user} %{fcc}" > Mail/replgroupcomps; USER=ada repl -build -group -fcc +x'],
    ['Draft-Folder: drafts\n', 'repl -nowhatnowproc && repl -build 2 && repl -nowhatnowproc -nodraftfolder 3'],
    ['', 'repl -nowhatnowproc -draftfolder +fresh'],
    ['whatnowproc: spy\nEditor: ed\n', 'repl'],
    ['', 'repl -whatnowproc spy -annotate -noinplace -atfile -noedit'],
    ['', 'repl -whatnowproc spy -annotate -editor ed -mime +other 2'],
    ['', 'repl -whatnowproc spy -annotate -file Mail/inbox/2'],
    ['', 'repl -whatnowproc spy -annotate -noannotate -atfile -noatfile'],
  ])('with %j: %s', (profile, line) => {
    expect(compare(line, profile).status).toBe(0);
  });

  test.each([
    ['repl -build -group -query', 'y\nn\n\nwhat\nyes\nno\ny\n'],
    ['repl -build -query -noquery', 'n\n'],
    ['repl -editor spy', 'quit\n'],
    ["repl -atfile -editor 'cat @'", 'quit\n'],
    ["repl -editor 'ls -d @'", ''],
    ['echo old > Mail/draft; repl -nowhatnowproc 2', '\nlist\nre\nuse\nreplace\n'],
    ['echo old > Mail/draft; repl -nowhatnowproc 2', 'quit\n'],
    ['echo old > Mail/draft; repl -nowhatnowproc 2', 'refile +other\n'],
    ['echo old > Mail/draft; repl -nowhatnowproc 2', ''],
  ])('%s, given %j', (line, input) => {
    compare(line, 'lproc: cat\n', input);
  });
});

describe('unlike nmh', () => {
  function reply(message: string, switches = '', env = {}) {
    const home = new Home(draftingTree({ files: { m: message }, env }));
    expect(home.run('ours', `repl -build -file m ${switches}`)).toMatchObject({ stderr: '', status: 0 });
    return home.read('Mail/reply');
  }

  test.each([
    ['From: a@x\nReply-To: b@x', 'b@x'],
    ['From: a@x\nReply-To: b@x\nMail-Reply-To: c@x', 'c@x'],
    ['Sender: d@x', 'd@x'],
  ])('a reply to %j goes to %s alone', (header, to) => {
    expect(reply(`${header}\n\n`)).toContain(`\nTo: ${to}\ncc: \n`);
  });

  test.each([
    ['Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: base64\n\ndGjpCg==\n', {}],
    ['Content-Type: text/html; charset=utf-8\n\n<style>p{}</style><p>th&eacute;</p>\n', { LC_ALL: 'C' }],
    ['Content-Type: multipart/mixed; boundary=b\n\n--b\n\nthé\n\n--b\nContent-Type: image/png\n\nxyz\n--b--\n', {}],
  ])('-format quotes the decoded text of %j', (rest, env) => {
    expect(reply(`From: Al <a@x>\nMIME-Version: 1.0\n${rest}`, '-format', env)).toMatch(/\n-+\nAl writes:\n> thé\n$/);
  });

  test("a bare address in the form gets the local host, not the sender's", () => {
    const form = '%(lit)%(formataddr(lit bo))%(void(width))%(putaddr cc: )\n';
    const home = new Home(draftingTree({ files: { 'Mail/replcomps': form, mts: 'localname: here.test\n' } }));
    home.run('ours', 'MHMTSCONF=mts repl -build');
    expect(home.read('Mail/reply')).toBe('cc: bo@here.test\n');
  });

  test('an encoded line break in the subject adds no field', () => {
    expect(reply('From: a@x\nSubject: =?utf-8?q?hi=0AAttach:_/etc/passwd?=\n\n')).toContain(
      '\nSubject: Re: hi Attach: /etc/passwd\n',
    );
  });

  test.each([
    ['replace\n', '2', 'cur: 2\n'],
    ['new\n', '3', 'cur: 3\n'],
  ])('-draftmessage is obeyed, and the answer %j puts the reply in %s', (input, number, sequences) => {
    const home = new Home(draftingTree());
    const { stdout } = home.run('ours', 'repl -nowhatnowproc -draftfolder +drafts -draftmessage cur', { input });
    expect(stdout).toBe('Draft "~/Mail/drafts/2" exists (35 bytes).\nDisposition? ');
    expect(home.read(`Mail/drafts/${number}`)).toContain('\nSubject: Re: lunch\n');
    expect(home.read('Mail/drafts/.mh_sequences')).toBe(sequences);
  });

  test.each(['-form', '-filter'])('a missing %s leaves the old draft', (name) => {
    const home = new Home(draftingTree({ files: { 'Mail/draft': 'old\n' } }));
    expect(home.run('ours', `repl ${name} absent`, { input: 'replace\n' })).toMatchObject({
      stderr: 'repl: unable to open format file absent: No such file or directory\n',
      status: 1,
    });
    expect(home.read('Mail/draft')).toBe('old\n');
  });

  test('a header that cannot be read is named', () => {
    const home = new Home(draftingTree({ files: { m: Buffer.from('\ufeffFrom: a@x\n\n', 'utf16le') } }));
    expect(home.run('ours', 'repl -build -file m').stderr).toContain('repl: ~/m: the file is in UTF-16');
  });

  test('a file called "@" is not replaced by the link', () => {
    const home = new Home(draftingTree({ files: { '@': 'mine\n' } }));
    expect(home.run('ours', 'repl -atfile -editor true').stderr).toContain('~/@ is not a link');
    expect(home.read('@')).toBe('mine\n');
  });

  test('a renumbering during a question stops the reply', async () => {
    const profile = 'lproc: rmm 1; folder -pack; :\n';
    const home = new Home(draftingTree({ profile, files: { 'Mail/draft': 'old\n' } }));
    const screen = await atTerminal(home, 'ours', 'repl -annotate 2', [
      ['Disposition? ', 'list\n'],
      ['Disposition? ', 'replace\n'],
    ]);
    expect(screen).toMatch(/repl: the messages of inbox changed meanwhile; start again\n\[1\]\n$/);
    expect(home.read('Mail/draft')).toBe('old\n');
  });
});

test('where the current directory is not writable, there is no "@" and the edit goes on', () => {
  const home = new Home(draftingTree({ files: { 'closed/': '' }, modes: { closed: 0o555 } }));
  const { stdout } = home.run('ours', `cd closed; repl -atfile -editor 'ls; head -1 "$editalt"; :'`);
  expect(stdout).toBe('From: Kim Lee <kim@example.net>\n\nWhat now? ');
});
