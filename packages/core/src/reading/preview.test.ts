import { expect, test } from 'vitest';
import { base64Leaf, leaf, mail, multipart } from '../mime/mail.fixture.ts';
import { previewMessage } from './preview.ts';

const html = leaf('text/html', '<style>p{}</style><p>from <b>HTML</b></p>');
const picture = base64Leaf('image/png; name=p.png', 'png', 'Content-ID: <p>');

test.each([
  ['encoded text', base64Leaf('text/plain; charset=utf-8', '\n Grüße,\r\n\tKim'), 'Grüße, Kim'],
  ['the plain alternative', multipart('alternative', '\nplain', html), 'plain'],
  ['HTML, when the plain one is empty', multipart('alternative', '\n \n', html), 'from HTML'],
  ['text after a picture', multipart('mixed', picture, '\nlater'), 'later'],
  ['the words under a quote', '\nOn Monday Kim wrote:\n> Lunch?\n\nYes.', 'Yes.'],
  ['a quote that is all there is', '\n> Lunch?', '> Lunch?'],
  ['no controls or padding', '\na\x1b[0m\u202eb \u200c\u00a0\u034f\u200c c', 'a [0m b c'],
  ['joiners inside words', '\n👩\u200d💻', '👩\u200d💻'],
  [
    'long text, cut between characters',
    leaf('text/plain; charset=latin1', `a${'😀'.repeat(2000)}`),
    `a${'😀'.repeat(99)}`,
  ],
])('the snippet is %s', (_name, text, snippet) => {
  expect(previewMessage(mail(text)).snippet).toBe(snippet);
});

test.each([
  ['a picture beside the text', multipart('mixed', '\nx', picture), true],
  ['a text file', multipart('mixed', '\nx', leaf('text/plain; name=a.txt', 'y')), true],
  ['an invitation', multipart('alternative', '\nx', leaf('text/calendar', 'y')), true],
  ['a picture within the HTML', multipart('related', html, picture), false],
  ['a signature', multipart('signed', '\nx', leaf('application/pgp-signature', 'y')), false],
  ["a list's footer", multipart('mixed', '\nx', '\nfooter'), false],
])('attachment mark for %s', (_name, text, hasAttachment) => {
  expect(previewMessage(mail(text)).hasAttachment).toBe(hasAttachment);
});

test('a fault is a warning', () => {
  expect(previewMessage(mail(''))).toEqual({ snippet: '', hasAttachment: false, warning: 'the message is empty' });
  expect(previewMessage(mail(leaf('multipart/mixed; boundary=b', 'words')))).toEqual({
    snippet: 'words',
    hasAttachment: false,
    warning: 'the boundary never appears',
  });
});

test('only the start of a huge message is read', () => {
  const whole = mail(multipart('mixed', '\nhello', base64Leaf('a/b', new Uint8Array(4_000_000))));
  let bytesRead = 0;
  const read = (start: number, end: number) => {
    bytesRead += end - start;
    return whole.read(start, end);
  };
  expect(previewMessage({ size: whole.size, read })).toEqual({ snippet: 'hello', hasAttachment: true });
  expect(bytesRead).toBeLessThanOrEqual(1024 * 1024);
});
