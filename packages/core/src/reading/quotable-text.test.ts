import { expect, test } from 'vitest';
import { base64Leaf, leaf, mail, multipart } from '../mime/mail.fixture.ts';
import { quotableText } from './quotable-text.ts';

const attached = leaf('text/plain', 'secret', 'Content-Disposition: attachment');

test.each([
  ['decoded text with LF', base64Leaf('text/plain; charset=utf-8', 'Grüße\r\n\r\n  Kim'), 'Grüße\n\n  Kim\n'],
  ['flowed text, joined', leaf('text/plain; format=Flowed', 'a \r\nb\r\n'), 'a b\n'],
  ['HTML as text', leaf('text/html', '<meta charset="koi8-r"><p>\udcc4\udcc1</p>'), 'да\n'],
  ['enriched text', leaf('text/enriched', '<bold>a</bold>\nb <<c\n\nd'), 'a b <c\nd\n'],
  ['each piece of the body, but no attachment', multipart('mixed', '\none', attached, '\ntwo'), 'one\n\ntwo\n'],
  ['nothing of a picture', leaf('image/png', 'x'), ''],
])('a reply quotes %s', (_name, text, quoted) => {
  expect(quotableText(mail(text))).toBe(quoted);
});
