import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatFiles, layoutMessage } from './format-mail.fixture.ts';
import { describeWithNmh, nmhDirectory } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  ...formatFiles,
  message: layoutMessage,
  upper: '#!/bin/sh\necho "[$*]"; tr a-z A-Z\n',
  'Mail/quote': 'body:component="> ",format,formatarg="%{subject}",formatarg="-a %(friendly{from})"\n',
  'Mail/name': 'messagename:nocomponent\n',
};

describeWithNmh('mhl', () => {
  test("prints nmh's own forms as nmh does, and ours of the same names likewise", () => {
    const twins = new Twins({ files });
    const directory = nmhDirectory('etcdir');
    const forms = readdirSync(directory).filter((name) => name.startsWith('mhl.'));
    expect(forms).toContain('mhl.format');
    for (const form of forms) {
      const line = [`${directory}/${form}`, form].map((path) => `mhl -form ${path} message Mail/inbox/*`).join(' && ');
      expect(twins.compare(line).status).toBe(0);
    }
  });

  test.each([
    'subject:\nTo:\nx-empty:\nx-other:\nabsent:\n:clear text  \n:\n; a comment',
    'Subject:compress\nTo:compress\nX-Other:split,uppercase\nReceived:rtrim,nonewline\n:end',
    'leftadjust,compwidth=12,overflowtext="**",overflowoffset=2\nSubject:offset=3\nTo:noleftadjust\nFrom:component="Who"',
    'offset=9\nSubject:\nDate:nocomponent',
    'From:center\nDate:center,nocomponent,width=60\nSubject:width=20,length=2',
    'ignores=to,Subject\nDate:\nextras:',
    'Subject:nowrap,decode\nextras:nocomponent,split,leftadjust,compwidth=10',
    'To:formatfield="%<{error}! %{error}%|%(proper{text})%>",compwidth=6\nX-Other:formatfield="[%(putlit{text})] %(size)"',
    'addrfield,formatfield="<%(addr{text})>"\nFrom:\nDate:\nX-Other:',
    'datefield,formatfield="%(year{text})"\nFrom:\nDate:\nX-Empty:decode\n:end',
    'body:',
    'body:component="> ",overflowtext="+ ",overflowoffset=0',
    'body:component="> ",rtrim,nowrap,offset=2,leftadjust',
    'body:nocomponent,compress,uppercase',
    'body:nocomponent,length=3\nmessagename:',
    'bogus',
    'Subject:width',
    'Subject:overflowoffset=50',
  ])('lays out by %j', (form) => {
    new Twins({ files: { ...files, form: `${form}\n` } }).compare('mhl -form ./form -width 40 message');
  });

  test.each([
    'mhl < message',
    'mhl -form name < message',
    'mhl -form name -folder +inbox message Mail/inbox/1',
    'mhfolder=box mhl -form name message',
    'mhl -clear -nobell -length 5 -sleep 0 -nomoreproc message message',
    'mhl -form quote -fmtproc ./upper Mail/inbox/1',
    'mhl -form quote -fmtproc ./upper -nofmtproc Mail/inbox/1',
    'echo "formatproc: $HOME/upper" >> .mh_profile && mhl -form quote Mail/inbox/1',
    'mhl nowhere',
    'mhl -form nowhere message',
    'mhl -width 0 message',
    'mhl -length 0 message',
  ])('%s', (line) => {
    new Twins({ files }).compare(line);
  });

  test.each([
    "mhl -moreproc 'sed s/^/paged:/' Mail/inbox/1 Mail/inbox/2",
    "PAGER='sed s/^/paged:/' show 1",
    'stty cols 50; scan; mhl -nomoreproc message; ap -format %\\(width\\) a',
  ])('on a terminal, %s', (line) => {
    const twins = new Twins({ files, profile: 'Welcome: disable\n', env: { TERM: 'xterm' } });
    expect(twins.compare(['script', '-qec', `stty rows 200 cols 80; ${line}`, '/dev/null']).stdout).toContain('\r\n');
  });

  test('without a moreproc, stops and rings after each screenful', () => {
    const { ours } = new Twins({ files: { ...files, lines: '\n1\n2\n3\n4\n5\n' } });
    const line = 'stty -echo; yes "" | mhl -nomoreproc -length 2 -form mhl.body lines';
    expect(ours.run('ours', ['script', '-qec', line, '/dev/null']).stdout).toBe('1\r\n2\x073\r\n4\x075\r\n');
  });
});
