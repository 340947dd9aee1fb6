import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  ...folderFiles('inbox', [
    'Subject: a\n\nFrom here\n>From there\nFromage\n\x01\x01\x01\x01\n\udce9\n',
    'Return-Path: <kim@example.org>\nSubject: b\n\nbody\n\n',
    'X-Envelope-From: kim@example.org Mon Jan  1 00:00:00 2001\nSubject: c\n\nbody\n',
    'From kim@example.org Mon Jan  1 00:00:00 2001\nSubject: d\n\nbody\n',
    'Subject: e\r\nReturn-Path: <late@example.org>\r\n\r\nFrom x\r\n',
  ]),
  ...folderFiles('empty', []),
};

/** Hides the present time, but not its layout. */
const normalise = (text: string) =>
  text.replace(/[A-Z]\w\w [A-Z]\w\w [ \d]\d \d\d:\d\d:\d\d (?!2001)\d{4}\n/g, 'NOW\n');

describeWithNmh('packf', () => {
  test.each([
    'packf',
    'packf -mmdf',
    'packf 2-3 -mmdf -mbox -file box',
    'packf 4 -file box && packf last 2 -file box',
    'packf 1 -mmdf && packf 2 -mmdf',
    'packf 2 -file /dev/stdout | cat',
    'packf -file a -file b',
    'packf -file nowhere/box',
    'packf -file Mail',
    'packf 9',
    'packf +empty',
  ])('%s', (line) => {
    new Twins({ files, profile: 'Previous-Sequence: pseq\n' }).compare(line, { normalise });
  });

  test('makes the file with the mode of Msg-Protect', () => {
    const twins = new Twins({ files, profile: 'Msg-Protect: 640\n' });
    twins.compare('packf 4', { normalise });
    expect(twins.ours.snapshot().msgbox).toMatch(/^640 x1 From kim@/);
  });

  test.each(['-mbox', '-mmdf'])("nmh's inc finds each message of %s, even one with no last newline", (format) => {
    const home = new Home({ files: { ...folderFiles('inbox', ['A: 1\n\nx', 'A: 2\n\ny']), 'Mail/back/': '' } });
    home.run('ours', `packf ${format}`);
    home.run('nmh', 'inc +back -file msgbox');
    expect([home.read('Mail/back/1'), home.read('Mail/back/2')]).toEqual(['A: 1\n\nx\n', 'A: 2\n\ny\n']);
  });
});

describe('packf beyond nmh 1.8', () => {
  test('adds nothing when one message cannot be read', () => {
    const box = 'From a\nA: 1\n\n';
    const home = new Home({ files: { ...files, box }, modes: { 'Mail/inbox/3': 0 } });
    expect(home.run('ours', 'packf -file box')).toMatchObject({
      stderr: 'packf: unable to open message 3: Permission denied\n',
      status: 1,
    });
    expect(home.read('box')).toBe(box);
  });

  test('takes the lock that mts.conf names', () => {
    const home = new Home({
      files: { ...files, 'mts.conf': 'spoollocking: string\n' },
      env: { MHMTSCONF: 'mts.conf' },
    });
    expect(home.run('ours', 'packf')).toMatchObject({ stderr: 'packf: Unknown lock type: "string"\n', status: 1 });
  });

  test('loses nothing when several run at once', () => {
    const home = new Home({ files: folderFiles('inbox', [`A: 1\n\n${'line\n'.repeat(200_000)}`]) });
    const line = 'for i in 1 2 3 4 5 6; do packf & done; wait; grep -c "^From " msgbox; grep -c "^line$" msgbox';
    expect(home.run('ours', line).stdout).toBe('6\n1200000\n');
  });
});
