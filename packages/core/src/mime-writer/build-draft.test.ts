import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { buildDraft } from './build-draft.ts';

const source = (text) => bytesSource(Buffer.from(text));
const build = (draft: string, attachments = []) =>
  Buffer.concat([...buildDraft(source(draft), attachments, { sevenBit: true })]);

test('another reader gets back the fields, the text and the very bytes of each file', async () => {
  const subject = `${'Grüße 🎉 aus "Köln" '.repeat(9)}=?x?=`;
  const text = `#text/plain /etc/passwd\n${'ü😀 '.repeat(90_000)}\nFrom here \t\n`;
  const files = [
    ['a "b"; c\\.txt', 'unix\ndos\r\n'],
    [`${'日本語 '.repeat(30)}.pdf`, '\0\x01'],
    ['empty', ''],
  ];
  const bytes = build(
    `To: "Müller, Zoë" <z@bücher.test>, Équipe: a@x.test, b@x.test;, c@x.test\nSubject: ${subject}\nReferences:${' <a@b.test>'.repeat(200)}\n\n${text}`,
    files.map(([name, content]) => ({ name, content: source(content) })),
  );
  expect(bytes.toString('latin1')).not.toMatch(/[^\0-\x7f]|.{200}/);
  const mail = await PostalMime.parse(bytes);
  expect(mail.to).toMatchObject([
    { name: 'Müller, Zoë', address: 'z@xn--bcher-kva.test' },
    { name: 'Équipe', group: [{ address: 'a@x.test' }, { address: 'b@x.test' }] },
    { address: 'c@x.test' },
  ]);
  expect(mail.subject).toBe(subject);
  expect(mail.references.split(/\s+/)).toHaveLength(200);
  expect(mail.text.trimEnd() === text.trimEnd()).toBe(true);
  expect(mail.attachments.map(({ filename, content }) => [filename, Buffer.from(content).toString()])).toEqual(files);
});

test("an attachment's name and type add no field", () => {
  const attachment = { name: 'a\r\nBcc: e@x', type: 'text/plain\nBcc: e@x', content: source('x') };
  expect(build('To: a@x\n\n', [attachment]).toString()).not.toMatch(/^Bcc|\r/m);
});

test('an attached message keeps its own boundaries', async () => {
  const inner = build('Subject: inner\n\none\n', [{ name: 'f', content: source('x') }]);
  const outer = build('Subject: outer\n\ntwo\n', [{ name: 'm.eml', type: 'message/rfc822', content: source(inner) }]);
  const { attachments } = await PostalMime.parse(outer);
  expect(attachments.map(({ content }) => Buffer.from(content).toString().trimEnd())).toEqual([`${inner}`.trimEnd()]);
});
