import { expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { normalise, postingSetup, postingTwins } from './posting.fixture.ts';

const FROM = 'From: Me <me@x.test>\n';
const BODY = '--------\nbody\n.dot\n-dash\n';
const ORIGINAL = 'Date: long ago\nFrom: o@x.test\nTo: p@x.test\nResent-To: q@x.test\nSubject: old\n\nold text\n';
const many = Array.from({ length: 14 }, (_, at) => `${'u'.repeat(1 + (at % 4))}${at}@x.t`).join(', ');
const draft = (fields: string) => `${FROM}${fields}\nSubject: hi\n there\n${BODY}`;

describeWithNmh('send, beside nmh', () => {
  test.each([
    ['To: a@x.test\ncc:\nX-Empty:\nX-Tight:a\nFcc: +outbox, fresh', '-verbose -msgid'],
    [
      'To: team, local, "Q. R" <q@x.test> (c), g: m@x.test, n@x.test;, none:;\nCc: pair, secret, back, self, q@x.test',
      '',
    ],
    ['To: listed, extra, NEWS.today\nReply-To: fred\nDcc: d@x.test, one@x.test', ''],
    ['To: a@x.test, loc\nBcc: b@x.test, team\nDcc: d@x.test\nFcc: outbox', '-verbose -msgid -messageid random'],
    ['To: a@x.test\nBcc: b@x.test', '-mime'],
    ['To: a@x.test\nBcc: b@x.test', '-mime -filter short'],
    ['Bcc: b@x.test', '-verbose'],
    ['To: a@x.test,    B  <b@x.test>, A@X.test', '-noformat'],
    ['To: a@x.test\nEnvelope-From:\nSender: s@x.test', ''],
    ['From: other@x.test, third@x.test\nTo: a@x.test\nEnvelope-From: e@x.test', ''],
    ['To: a@x.test\nBcc: b@x.test\nFcc: outbox', '-mts sendmail/pipe -verbose'],
    ...[30, 31, 32, 33, 72].map((width) => [`To: ${many}`, `-width ${width}`]),
    ['To: Zoë <a@x.test>\nX-Note: 日本語\nAttach: note.txt', ''],
  ])('posts %j %s', (fields, switches) => {
    const files = { 'Mail/draft': draft(fields), 'Mail/short': 'Subject:\n:\nbody:nocomponent\n', 'note.txt': 'é\n' };
    const twins = postingTwins({ profile: 'Aliasfile: aliases\n', files });
    expect(twins.compare(`send -draft ${switches}`, { normalise }).status).toBe(0);
    expect(twins.ours.read('posted')).toContain('Subject: hi');
  });

  test.each([
    ['To: a@x.test, unknown@x.test, later@x.test\nFcc: outbox', '', '2 addressees undeliverable'],
    ['To: a@x.test\nBcc: unknown@x.test', '-verbose', '1 addressee undeliverable'],
    ['Fcc: outbox', '', 'no addressees'],
    ['To: a@x.test\nDate: now', '', 'illegal header line -- Date:'],
    ['To: a@x.test\nFrom: b@x.test, c@x.test', '', 'required with multiple From: addresses'],
    ['To: a@x.test\nDcc: d@x.test', '-mts sendmail/pipe', 'Dcc header is not supported'],
    ['To: secret', '-mts sendmail/pipe -alias aliases', 'blind lists not compatible'],
    ['To: a@x.test', '-alias nowhere', 'nowhere'],
    ['To: a@x.test\nAttach: nowhere', '>/dev/null', 'nowhere'],
  ])('keeps the draft with %j %s', (fields, switches, complaint) => {
    const twins = postingTwins({ files: { 'Mail/draft': draft(fields) } });
    const { status, stderr } = twins.compare(`send -draft ${switches}`, { normalise });
    expect([status, stderr]).toEqual([1, expect.stringContaining(complaint)]);
  });

  test('chooses drafts', () => {
    const one = draft('To: a@x.test');
    const files = {
      'Mail/draft': one,
      ...folderFiles('drafts', { 1: one, 2: one, 3: one, '.mh_sequences': 'cur: 2\n' }),
    };
    const twins = postingTwins({ files });
    twins.compare('send', { input: '?\nno\n', normalise });
    twins.compare('send', { input: 'y\n', normalise });
    twins.compare('send -draftfolder +drafts && send -draftfolder +drafts -draftmessage 1 3', { normalise });
    twins.compare('send missing', { normalise, stderr: true });
    expect(twins.ours.read('posted').match(/^DATA/gm)).toHaveLength(4);
  });

  test.each([
    [draft('To: Cee <c@x.test>, loc, fred\ncc: d@x.test (D)'), { mhannotate: 'Replied', mhinplace: '1' }],
    [draft('To: c@x.test'), { mhannotate: 'Forwarded', mhmessages: '1 2', mhinplace: '0' }],
    ['Resent-From: r@x.test\nResent-To: É <c@x.test>, fred\nResent-cc:\nResent-Fcc: outbox\n', { mhdist: '1' }],
    ['Resent-From: r@x.test\nResent-To: c@x.test\nResent-Bcc: b@x.test\n', { mhdist: '1' }],
    ['Resent-From: r@x.test\nResent-To: c@x.test\n', { mhdist: '1', mhannotate: 'Resent', mhinplace: '1' }],
    ['Resent-From: r@x.test\nTo: c@x.test\n', { mhdist: '1' }],
    [draft('To: unknown@x.test'), { mhannotate: 'Replied', mhinplace: '1' }],
  ])('annotates and redistributes: %j', (text, env) => {
    const twins = postingTwins({ files: { 'Mail/draft': text, ...folderFiles('inbox', [ORIGINAL, ORIGINAL]) } });
    const line = 'mhfolder=$HOME/Mail/inbox mhaltmsg=$HOME/Mail/inbox/1 send -draft -alias aliases -msgid';
    // nmh leaves the whole redistributed message under the draft's old name.
    twins.compare(`${line} && rm Mail/,draft`, { env: { mhmessages: '1', ...env }, normalise });
  });

  test('gives a postproc the switches and the draft', () => {
    const postproc = '#!/bin/sh\nwhile [ $# -gt 1 ]; do echo "$1"; shift; done\ncat "$1"\n';
    const profile = 'postproc: ./pp\nAliasfile: aliases\nsendfrom-x.test: -user zz\ncredentials: file:nn\n';
    const twins = postingTwins({ profile, files: { pp: postproc, 'Mail/draft': draft('To: a@x.test') } });
    const { stdout } = twins.compare('send -draft -verbose -width 50 -nomime -port 25 -tls -forward', { normalise });
    expect(stdout).toContain('-user\nzz\n');
  });

  test('mails a notice when a pushed draft fails', () => {
    const files = {
      mp: '#!/bin/sh\n{ echo "$*"; cat; } >part; mv part notice\n',
      'Mail/draft': draft('To: unknown@x.test'),
    };
    const twins = postingTwins({ profile: 'mailproc: ./mp\n', files });
    twins.run('send -draft -push && until [ -f notice ]; do sleep 0.1; done');
    expect(normalise(twins.ours.read('notice'))).toBe(normalise(twins.nmh.read('notice')));
    expect(twins.ours.read('Mail/draft')).toContain('Subject: hi');
    expect(twins.ours.read('notice')).toMatch(/send failed on enclosed draft\n.*550 No such user.*Unsent Draft/s);
  });
});

describeWithNmh('send, where it goes beyond nmh', () => {
  const homeWith = (text: string, setup = {}) =>
    new Home(postingSetup({ ...setup, files: { 'Mail/draft': text, ...setup.files } }));

  test.each([
    ['Local-Mailbox: Zoë <z@y.test>\n', {}, 'From: =?UTF-8?Q?Zo=C3=AB?= <z@y.test>'],
    ['Signature: A. Person\n', {}, /From: "A\. Person" <\S+@here\.test>/],
    ['Signature: Other\nautomimeproc: 1\n', { SIGNATURE: 'Env Name' }, /From: Env Name <\S+@here\.test>/],
  ])('adds a From field with %j', (profile, env, expected) => {
    const home = homeWith(`From:\nTo: a@x.test\n${BODY}`, { profile, env });
    expect(home.run('ours', 'send -draft').status).toBe(0);
    expect(home.read('posted')).toMatch(expected);
  });

  test.each([
    ['To: a@x.test, two words, <open', /"two words" in To.*\n.*"<open" in To/],
    ['To: a@x.test, ping', /alias loop: ping -> pong -> ping/],
    ['To: a@x.test\nBcc: b@x.test,\nc@x.test', /line 4 of the header is not a field/],
    ['To: a@x.test\nMIME-Version: 1.0\nAttach: Mail/draft', /too late to attach/],
  ])('names the fault in %j, and starts no transport', (fields, complaint) => {
    const home = homeWith(draft(fields), { files: { 'Mail/loop': 'ping: pong\npong: ping\n' } });
    expect(home.run('ours', 'send -draft -alias loop')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(complaint),
    });
    expect(Object.keys(home.snapshot())).not.toContain('posted');
    expect(home.read('Mail/draft')).toContain('body\n');
  });

  test('reads no directive, not even after #on', () => {
    const text = '#on\n#text/plain |touch ran\n##two\nAttach: .mh_profile\n';
    const home = homeWith(`${FROM}To: a@x.test\n\n${text}`, { profile: 'mhbuild: -directives\nautomimeproc: 1\n' });
    expect(home.run('ours', 'send -draft').status).toBe(0);
    expect(home.read('posted')).toContain(`\r\n\r\n${text.replaceAll('\n', '\r\n')}.\r\n`);
  });

  test('annotates the original and retires the draft wherever they were moved during a push', () => {
    const files = {
      pp: '#!/bin/sh\nuntil [ -f go ]; do sleep 0.1; done\n',
      ...folderFiles('inbox', { 3: ORIGINAL, 5: 'Subject: other\n\nx\n' }),
      ...folderFiles('drafts', { 2: draft('To: a@x.test\nBcc: b@x.test\nDcc: d@x.test'), 4: 'Subject: next\n\n' }),
    };
    const home = new Home(postingSetup({ profile: 'postproc: ./pp\n', files }));
    const line = `mhfolder=$HOME/Mail/inbox mhmessages=3 mhannotate=Replied send -push -draftfolder +drafts 2 &&
      (cd Mail; mv inbox/3 inbox/1; mv inbox/5 inbox/3; mv drafts/2 drafts/1; mv drafts/4 drafts/2) && touch go &&
      until grep -q Replied Mail/inbox/*; do sleep 0.1; done`;
    expect(home.run('ours', line).status).toBe(0);
    expect(normalise(home.read('Mail/inbox/1'))).toBe(`Replied: DATE\nReplied: a@x.test\n${ORIGINAL}`);
    expect(home.read('Mail/drafts/,1')).toContain('Subject: hi');
    expect(home.read('Mail/drafts/2')).toBe('Subject: next\n\n');
  });

  test('mails the notice of -push -noforward with mhmail', () => {
    const home = homeWith(draft('To: unknown@x.test'));
    home.run('ours', 'send -draft -push -noforward; until grep -qs "^Message not" posted; do sleep 0.1; done');
    expect(home.read('posted')).toContain('Subject: send failed on ~/Mail/draft');
    expect(home.read('posted')).not.toContain('body');
  });

  test('counts a message as sent although its Fcc fails', () => {
    const home = homeWith(draft('To: a@x.test\nFcc: aliases/x, outbox'));
    const { status, stderr } = home.run('ours', 'send -draft -watch');
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/a at x.test: address ok\n.*250 queued\n.*no copy was filed/),
    ]);
    expect(home.read('Mail/outbox/1')).toContain('Subject: hi');
  });
});
