import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderFiles, Home } from '../nmh/home.fixture.ts';
import { scratchDirectory } from '../nmh/installation.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { describeWithDisks, FULL, smallDisks } from './small-disks.fixture.ts';

/** A file system hands out whole pages, so only a file that ends with one needs more room to grow. */
const toPageEnd = (text: string) => `${text.padEnd(65_535, 'x')}\n`;

async function homeOnSmallDisk() {
  const outside = scratchDirectory();
  const home = new Home({
    profile: 'Unseen-Sequence: unseen\nDraft-Folder: drafts\nLocal-Mailbox: me@example.org\n',
    files: {
      ...folderFiles('inbox', { 1: toPageEnd(letter('One')), 3: letter('Two') }),
      'Mail/inbox/.mh_sequences': toPageEnd('cur: 1\nunseen: 3\nnote: '),
      'Mail/context': 'Current-Folder: inbox\n',
      'Mail/done/': '',
      'Mail/sent/': '',
      'Mail/drafts/1': 'From: me@example.org\nTo: you@example.net\nFcc: +sent\nSubject: Out\n--------\nHello.\n',
      'Mail/drafts/.mh_sequences': 'cur: 1\n',
      new: letter('New'),
      spool: `From a@x Mon Feb  3 04:05:06 2020\n${letter('New')}\n`,
      '.maildelivery': 'subject New + ? done\n',
      'mts.conf': `mts: sendmail/pipe\nsendmail: ${outside}/sendmail\nmmdfldir: ${outside}/none\n`,
      sendmail: `#!/bin/sh\ncat >>${outside}/sent\n`,
    },
  });
  cpSync(`${home.path}/sendmail`, `${outside}/sendmail`);
  const disks = await smallDisks(home.path);
  const seen = disks.reach(home.path);
  if (seen !== home.path) spawnSync('cp', ['-a', `${home.path}/.`, seen]);
  const run = (line: string) => {
    const env = { MHMTSCONF: `${home.path}/mts.conf`, TMPDIR: outside };
    const [program, args, options] = home.invocation('ours', `cd; ${line}`, env);
    const [launcher, ...words] = [...disks.launcher(), program, ...args];
    return spawnSync(launcher, words, { ...options, encoding: 'utf8', input: '' });
  };
  const files = () => {
    const names = readdirSync(seen, { recursive: true }).filter((name) => statSync(`${seen}/${name}`).isFile());
    return Object.fromEntries(
      names.filter((name) => name !== '.filler').map((name) => [name, readFileSync(`${seen}/${name}`, 'utf8')]),
    );
  };
  const sent = () => (existsSync(`${outside}/sent`) ? readFileSync(`${outside}/sent`, 'utf8') : '');
  return { run, files, sent, fill: () => disks.fill(home.path), free: () => disks.free(home.path) };
}

describeWithDisks('on a full disk', () => {
  test.each([
    ['rcvstore <new', 'Mail/inbox/4', 'Subject: New'],
    ['slocal -maildelivery .maildelivery -mailbox box <new', 'Mail/done/1', 'Subject: New'],
    ['inc -file spool -truncate', 'Mail/inbox/4', 'Subject: New'],
    ['mailhouse import spool +done', 'Mail/done/1', 'Subject: New'],
    ['refile -retainsequences 3 +done', 'Mail/done/.mh_sequences', 'unseen: 1'],
    ['mark -sequence flagged all', 'Mail/inbox/.mh_sequences', 'flagged: 1 3'],
    ['folder -pack', 'Mail/inbox/2', 'Subject: Two'],
    ['anno 1 -component Seen -text now', 'Mail/inbox/1', 'Seen: now'],
    ['comp -nowhatnowproc', 'Mail/drafts/2', 'Subject:'],
    ['repl 1 -nowhatnowproc', 'Mail/drafts/2', 'Re: One'],
    ['forw 3 -nowhatnowproc', 'Mail/drafts/2', 'All about Two'],
    ['packf all -file spool', 'spool', 'Subject: Two'],
  ])('%s names the cause and changes nothing, and works when there is room', async (line, file, text) => {
    const { run, files, fill, free } = await homeOnSmallDisk();
    const before = files();
    fill();
    const failed = run(line);
    expect([failed.status > 0, failed.stderr]).toEqual([true, expect.stringMatching(`^\\w+.*: ${FULL}`)]);
    expect(files()).toEqual(before);
    free();
    expect(run(line)).toMatchObject({ status: 0 });
    expect(files()[file]).toContain(text);
  });

  test('send sends nothing and keeps the draft, and sends it once when there is room', async () => {
    const { run, files, sent, fill, free } = await homeOnSmallDisk();
    const before = files();
    fill();
    expect(run('send -draftmessage 1')).toMatchObject({ status: 1, stderr: expect.stringContaining(FULL) });
    expect([files(), sent()]).toEqual([before, '']);
    free();
    expect(run('send -draftmessage 1')).toMatchObject({ status: 0 });
    expect([sent().match(/^Subject: .*/gm), files()['Mail/sent/1']]).toEqual([
      ['Subject: Out'],
      expect.stringContaining('Hello.'),
    ]);
  });
});
