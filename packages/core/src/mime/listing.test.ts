import { expect, test } from 'vitest';
import { finish } from '../steps.ts';
import { listingSteps } from './listing.ts';
import { base64Leaf, findPart, leaf, mail, multipart } from './mail.fixture.ts';
import { partContent } from './part-content.ts';
import { readPartTree } from './part-tree.ts';

function list(text: string) {
  return finish(listingSteps(readPartTree(mail(text))));
}

test('alternatives are numbered best first, while ids follow the file', () => {
  const text = multipart('mixed', multipart('alternative', '\nplain', leaf('text/html', '<p>')), leaf('a/b', 'x'));
  expect(list(text).map(({ id, number, type, isAttachment }) => [id, number, type, isAttachment])).toEqual([
    ['0', '', 'multipart/mixed', false],
    ['1', '1', 'multipart/alternative', false],
    ['1.2', '1.1', 'text/html', false],
    ['1.1', '1.2', 'text/plain', false],
    ['2', '2', 'a/b', true],
  ]);
});

test('a part is described in decoded text, with its decoded size', () => {
  const text = base64Leaf(
    'Application/PDF; name="=?utf-8?q?r=C3=A9sum=C3=A9?="',
    'twelve bytes',
    "Content-Disposition: Attachment; filename=cv.pdf; filename*=utf-8''r%C3%A9sum%C3%A9.pdf",
    'Content-Description: caf\udce9',
    'Content-ID: <cv@example.org>',
  );
  expect(list(text)).toEqual([
    {
      id: '0',
      number: '',
      type: 'application/pdf',
      size: 12,
      description: 'café',
      parameters: [{ name: 'name', value: 'résumé' }],
      disposition: 'attachment',
      dispositionParameters: [
        { name: 'filename', value: 'cv.pdf' },
        { name: 'filename', value: 'résumé.pdf' },
      ],
      filename: 'résumé.pdf',
      contentId: 'cv@example.org',
      isAttachment: true,
    },
  ]);
});

test('a line break never reaches a file name', () => {
  expect(list(leaf("a/b; name*=''a%0D%0Ab", 'x'))[0]?.filename).toBe('ab');
});

test.each([
  ['as it is', (message: string) => leaf('message/rfc822', message)],
  ['in base64', (message: string) => base64Leaf('message/rfc822', message)],
])('a part is found inside a message attached %s', (_name, attach) => {
  const inner = multipart('mixed', '\nwords', leaf('message/rfc822', base64Leaf('a/b; name=deep', 'payload')));
  const source = mail(multipart('mixed', '\nouter', attach(inner)));
  const part = findPart(source, '2.0.2.0');
  expect(part?.filename).toBe('deep');
  expect(part && Buffer.concat([...partContent(source, part)]).toString()).toBe('payload');
  for (const id of ['', '3', '1.0', '2.1', '2.0.3', '2.0.2.0.0']) expect(findPart(source, id)).toBeUndefined();
});

test('a part is found inside a message that is all of the body', () => {
  expect(findPart(mail(leaf('message/rfc822', multipart('mixed', leaf('a/b', 'x')))), '0.0.1')?.type).toBe('a/b');
});
