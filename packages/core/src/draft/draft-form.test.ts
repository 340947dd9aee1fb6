import { describe, expect, test } from 'vitest';
import { identityOf } from '../address/identity.ts';
import { bytesSource } from '../message/byte-source.ts';
import { encodeLossless } from '../text/lossless.ts';
import { draftField, parseDraft } from './draft.ts';
import { composeDraft, forwardDraft, redistributeDraft, replyDraft } from './draft-form.ts';

const profile = new Map([['Alternate-Mailboxes', 'ada+*@example.org']]);

function settings(forms: Record<string, string> = {}) {
  const identity = identityOf(profile, { user: 'ada', host: 'example.org', fullName: 'Ada L' });
  return { identity, profile, now: 0, findForm: (name: string) => forms[name] };
}

function reply(message: string, group = false, forms = {}) {
  return replyDraft(bytesSource(encodeLossless(message)), settings(forms), { group });
}

async function addressees(header: string, group = false) {
  const draft = parseDraft(await reply(`${header}\n\ntext\n`, group));
  return [draftField(draft, 'To'), draftField(draft, 'cc')];
}

test('a new draft is from the user and files a copy', () => {
  expect(composeDraft(settings())).toBe('From: Ada L <ada@example.org>\nTo:\ncc:\nFcc: +outbox\nSubject:\n--------\n');
});

test('a reply keeps the thread and quotes the decoded text', async () => {
  const message = [
    'From: =?utf-8?q?J=C3=B6?= <jo@example.net>',
    'To: ada@example.org, kim@example.net',
    'Date: 1 Jan 2024 01:02:03 +0100',
    'Subject: RE: re: =?utf-8?q?caf=C3=A9?=',
    'Message-ID: <3@x>',
    'References: <1@x>\r\n <2@x>',
    'Fcc: /tmp/elsewhere',
    'Content-Type: text/plain; charset=iso-8859-1',
    'Content-Transfer-Encoding: quoted-printable',
    '',
    'th=E9\r\n\r\nor coffee?\r\n',
  ].join('\r\n');
  expect(await reply(message)).toBe(
    [
      'From: Ada L <ada@example.org>',
      'To: =?utf-8?q?J=C3=B6?= <jo@example.net>',
      'cc: ',
      'Fcc: +outbox',
      'Subject: Re: café',
      'In-reply-to: <3@x>',
      'References: <1@x> <2@x> <3@x>',
      'Comments: In-reply-to =?utf-8?q?J=C3=B6?= <jo@example.net>',
      '   message dated "01 Jan 2024 01:02:03 +0100."',
      '--------',
      'Jö writes:\n> thé\n>\n> or coffee?\n',
    ].join('\n'),
  );
});

describe('a reply goes to', () => {
  test.each([
    ['Reply-To alone', 'From: a@x\nReply-To: b@x', false, ['b@x', '']],
    ['Mail-Reply-To first', 'From: a@x\nReply-To: b@x\nMail-Reply-To: c@x', false, ['c@x', '']],
    [
      'everyone else, once',
      'From: a@x\nTo: ada+list@example.org, A@X, b@x\nCc: c@x\nCc: b@x, d@x',
      true,
      ['a@x', 'b@x, c@x, d@x'],
    ],
    ['Mail-Followup-To in a group', 'From: a@x\nTo: b@x\nMail-Followup-To: list@x', true, ['list@x', '']],
    ['nobody for an empty group', 'From: a@x\nTo: undisclosed-recipients:;', true, ['a@x', '']],
    ['the local host for a bare name', 'From: cron', false, ['cron@example.org', '']],
    ['an author whom nmh cannot parse', 'From: Shop.com <jö@x>', false, ['"Shop.com" <jö@x>', '']],
    ["the recipients of one's own message", 'From: ada@example.org\nTo: b@x\nCc: c@x', true, ['b@x', 'c@x']],
    ['oneself for a note to self', 'From: ada@example.org\nTo: ada@example.org', true, ['ada@example.org', '']],
  ])('%s', async (_, header, group, expected) => {
    expect(await addressees(header, group)).toEqual(expected);
  });
});

test('an encoded "Re:" is not doubled', async () => {
  expect(await reply('Subject: =?utf-8?q?Re=3A_caf=C3=A9?=\n\n')).toContain('\nSubject: Re: café\n');
});

test('an encoded line break cannot add a field', async () => {
  const forms = { replcomps: 'Subject:%(putlit(decode{subject}))\n' };
  expect(await reply('Subject: =?utf-8?q?a=0ABcc:_x@y?=\n\n', false, forms)).toBe('Subject: a Bcc: x@y\n--------\n');
});

test("the user's form is used, as Windows saved it, with its body", async () => {
  const forms = { replcomps: '\ufeffTo: %(addr{from})\\\r\n\r\n\r\nDear %(friendly{from}),' };
  expect(await reply('From: Al <a@x>\n\nhi\n', false, forms)).toBe('To: a@x\n--------\nDear Al,\nAl writes:\n> hi\n');
});

test('a form may not read the environment, and the error says where it tries', () => {
  expect(() => composeDraft(settings({ components: 'To:\nX-Home: %(getenv HOME)\n' }))).toThrow(
    /^components:2:11: %\(getenv\) is not allowed/,
  );
});

describe('passing a message on', () => {
  const message = bytesSource(
    encodeLossless(
      [
        'From: =?utf-8?q?J=C3=B6?= <jo@example.net>',
        'Subject: =?utf-8?q?caf=C3=A9=0ABcc:_x@y?=',
        'Fcc: /tmp/elsewhere',
        'Nmh-To: thief@example.net',
        'Content-Transfer-Encoding: base64',
        '',
        'LSB0ZWEK\n',
      ].join('\n'),
    ),
  );
  const forwardHeader =
    'From: Ada L <ada@example.org>\nTo:\ncc:\nFcc: +outbox\nSubject: café Bcc: x@y (fwd)\n--------\n';

  test('a forward takes no recipient or folder from the mail', () => {
    expect(forwardDraft(message, settings(), { inline: false })).toBe(forwardHeader);
  });

  test('an inline forward holds the decoded header and text', () => {
    expect(forwardDraft(message, settings(), { inline: true })).toBe(
      `${forwardHeader}\n------- Forwarded Message\n\nFrom:    Jö <jo@example.net>\nSubject: café Bcc: x@y\n\n` +
        '- tea\n\n------- End of Forwarded Message\n',
    );
  });

  test('a redistribution has Resent- fields alone', () => {
    expect(redistributeDraft(message, settings())).toBe(
      'Resent-From: Ada L <ada@example.org>\nResent-To:\nResent-cc:\nResent-fcc:\n--------\n',
    );
  });
});
