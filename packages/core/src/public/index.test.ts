import { expect, test } from 'vitest';
import { compileScanFormat, MailhouseError, parseFolder, parseMessage } from './index.ts';

const bytes = new TextEncoder().encode(`From: =?utf-8?q?Zo=C3=AB?= <zoe@example.org>
To: team: a@example.org, B <b@example.org>;
To: c@example.org
Date: Mon, 03 Feb 2020 04:05:06 +0100
Subject: =?iso-8859-1?q?Caf=E9?=
 at noon
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/plain; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

Voil=E0
--b
Content-Type: message/rfc822; name=inner.eml

Subject: Inner

Hello
--b--
`);

test('a message gives its fields, addresses and parts, decoded', () => {
  const message = parseMessage(bytes);
  expect([message.field('SUBJECT'), message.field('cc')]).toEqual(['Café at noon', undefined]);
  expect(message.date?.toISOString()).toBe('2020-02-03T03:05:06.000Z');
  expect(message.addresses('From')).toEqual([{ name: 'Zoë', address: 'zoe@example.org' }]);
  expect(message.addresses('to').map(({ address }) => address[0])).toEqual(['a', 'b', 'c']);
  const [text, inner] = message.parts;
  expect([text.id, text.type, text.text(), inner.filename]).toEqual(['1', 'text/plain', 'Voilà', 'inner.eml']);
  inner.bytes().fill(0);
  expect(parseMessage(inner.bytes()).field('subject')).toBe('Inner');
  expect(parseMessage(new Uint8Array())).toMatchObject({ date: undefined, key: expect.stringMatching(/^\w{24}$/) });
});

test('a folder selects among its numbered files', () => {
  const folder = parseFolder(['10', '9', ',3', '2', 'notes', '07'], 'cur: 9\nunseen: 2-9\n');
  expect(folder.messages).toEqual([2, 9, 10]);
  expect(folder.select('next', 'unseen:1')).toEqual([2, 10]);
  expect(() => folder.select('5')).toThrow(MailhouseError);
});

test("a scan format knows the message's place and the profile", () => {
  const now = new Date('2020-02-04T00:00:00Z');
  expect(compileScanFormat({ now, width: 40 })(bytes, { number: 7, isCurrent: true })).toMatch(
    /^ {3}7\+ 02\/03 Zoë +Café/,
  );
  const profile = 'Local-Mailbox: zoe@example.org\n';
  const line = compileScanFormat({ now, profile, format: '%(unseen) %(mymbox{from}) %(rclock{date})' });
  expect(line(bytes, { isUnseen: true })).toBe('1 1 75294\n');
  expect(() => compileScanFormat({ now, format: '%(getenv HOME)' })).toThrow(MailhouseError);
});
