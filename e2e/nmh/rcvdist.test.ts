import { describe, expect, test } from 'vitest';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { normalise, postingSetup, postingTwins } from './posting.fixture.ts';

const input = [
  'Resent-From: ann@x.test',
  'Resent-To: me@here.test',
  'From: Kim <kim@x.test>',
  'To: ann@x.test',
  'Date: Mon, 1 Jan 2001 00:00:00 +0000',
  'Subject: plans',
  '\n.\nbody\n',
].join('\n');
const profile = 'Local-Mailbox: Me <me@here.test>\n';
const files = {
  posted: '',
  'Mail/mine': 'Resent-From: other@here.test\nResent-cc: %{addresses}\n',
  'Mail/bad': 'Resent-To: %{addresses}\nSubject: x\n',
  postproc: '#!/bin/sh\nwhile [ $# -gt 1 ]; do echo "$1"; shift; done; cat "$1"\n',
};

describeWithNmh('rcvdist', () => {
  test.each([
    'rcvdist a@x.test "Bee <b@x.test>"',
    'rcvdist -form mine a@x.test',
    'cp Mail/mine Mail/rcvdistcomps; rcvdist a@x.test',
    'rcvdist -form rcvdistcomps.outbox a@x.test',
    'echo "postproc: $HOME/postproc" >>.mh_profile; rcvdist -verbose a@x.test -width 30 b@x.test -other c@x.test',
    'rcvdist -form bad a@x.test',
    'rcvdist -verbose',
  ])('%s', (line) => {
    postingTwins({ profile, files }).compare(line, { input, normalise });
  });
});

describe('rcvdist beyond nmh 1.8', () => {
  test.each([
    ['rcvdist later@x.test', 75],
    ['rcvdist -mts sendmail/pipe -sendmail false a@x.test', 75],
    ['echo postproc: false >>.mh_profile; rcvdist a@x.test', 75],
    ['rcvdist unknown@x.test', 1],
  ])('%s exits %i', (line, status) => {
    expect(new Home(postingSetup({ profile })).run('ours', line, { input }).status).toBe(status);
  });

  test('a copy that comes back is kept, not sent round again', () => {
    const rules = '* - | A "rcvdist -mts sendmail/pipe a@x.test"\ndefault - + A inbox\n';
    const home = new Home(postingSetup({ profile, files: { '.maildelivery': rules } }));
    const slocal = 'slocal -mailbox spool';
    home.run('ours', `${slocal}; sed 1d posted >back; ${slocal} <back`, { input: `From kim Mon Jan  1\n${input}` });
    expect(home.read('posted').match(/^sendmail /gm)).toHaveLength(1);
    expect(home.read('Mail/inbox/1')).toBe(home.read('back'));
  });
});
