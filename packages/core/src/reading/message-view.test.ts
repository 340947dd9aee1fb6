import fc from 'fast-check';
import { expect, test } from 'vitest';
import { limits } from '../limits.ts';
import { base64Leaf, findPart, leaf, mail, multipart } from '../mime/mail.fixture.ts';
import { viewMessage } from './message-view.ts';
import { previewMessage } from './preview.ts';
import { quotableText } from './quotable-text.ts';

const picture = (id: string) => base64Leaf(`image/png; name=${id}.png`, 'png', `Content-ID: <${id}@x>`);
const outline = (text: string) => viewMessage(mail(text)).blocks.map(({ kind, partId }) => `${kind} ${partId}`);

test('the envelope and the fields are decoded', () => {
  const header = [
    'From: =?utf-8?q?Lee=2C_K=C3=ADm?= <kim@example.org>',
    'To: Team: a@example.org, "B, b" <b@example.org>;',
    'To: c@example.org',
    'Subject: caf\udce9',
    'Date: Mon, 1 Jan 2001 01:00:00 +0100',
  ];
  const view = viewMessage(mail(`${header.join('\r\n')}\r\n\r\nhi\r\n`));
  expect(view.envelope).toEqual({
    from: [{ name: 'Lee, Kím', address: 'kim@example.org' }],
    to: [
      { name: '', address: 'a@example.org' },
      { name: 'B, b', address: 'b@example.org' },
      { name: '', address: 'c@example.org' },
    ],
    cc: [],
    replyTo: [],
    subject: 'café',
    date: 978_307_200,
  });
  expect(view.fields[0]).toEqual({ name: 'From', value: 'Lee, Kím <kim@example.org>' });
  expect(view.blocks).toEqual([{ kind: 'text', partId: '0', text: 'hi\n' }]);
});

test('the best alternative with anything to show is shown', () => {
  expect(outline(multipart('alternative', '\nx', leaf('text/html', 'y'), leaf('text/calendar', 'z')))).toEqual([
    'html 2',
  ]);
  expect(outline(multipart('alternative', '\nx', leaf('text/x-amp-html', 'y'), leaf('text/html', ' ')))).toEqual([
    'text 1',
  ]);
});

test('a picture is shown once: within the HTML if that names it, else below', () => {
  const html = leaf('text/html', '<img src="cid:a%40x">');
  expect(outline(multipart('related', html, picture('a'), picture('b')))).toEqual(['html 1', 'image 3']);
  expect(outline(multipart('related; start="<h>"', picture('b'), leaf('text/html', 'x', 'Content-ID: <h>')))).toEqual([
    'html 2',
    'image 1',
  ]);
});

test('only raster images are shown in place', () => {
  expect(outline(multipart('mixed', leaf('image/svg+xml', '<svg/>'), leaf('image/jpeg', 'x')))).toEqual(['image 2']);
});

test('an attached message has an envelope, blocks and parts of its own', () => {
  const inner = `Subject: inner\n${multipart('mixed', '\nwords', leaf('a/b; name=f', 'x'))}`;
  const [, block] = viewMessage(mail(multipart('mixed', '\nsee', leaf('message/rfc822', inner)))).blocks;
  expect(block).toMatchObject({
    kind: 'message',
    envelope: { subject: 'inner' },
    blocks: [{ kind: 'text', partId: '2.0.1', text: 'words' }],
    parts: [{ id: '2.0' }, { id: '2.0.1' }, { id: '2.0.2', filename: 'f' }],
  });
});

test('messages within messages stop at the limit on depth', () => {
  const view = viewMessage(mail(`${'Content-Type: message/rfc822\n\n'.repeat(5000)}\ncore`));
  expect(JSON.stringify(view).match(/"kind":"message"/g)).toHaveLength(limits.mimeDepth);
  expect(view.warnings).toEqual([expect.stringContaining('MAILHOUSE_MAX_MIME_DEPTH')]);
});

test('the limit on shown text is met exactly', () => {
  const ofSize = (size: number) => viewMessage(mail(`\n${'x'.repeat(size)}`));
  expect(ofSize(limits.shownTextBytes).warnings).toEqual([]);
  const { blocks, warnings } = ofSize(limits.shownTextBytes + 1);
  expect(warnings).toEqual(['only the first 4194304 bytes of text are shown']);
  expect(blocks[0]?.kind === 'text' && blocks[0].text.length).toBe(limits.shownTextBytes);
});

test('any jumble of MIME gives well-formed text, and parts that can be found again', () => {
  const piece = fc.oneof(
    fc.constantFrom(
      ...['multipart/mixed; boundary=a', 'multipart/alternative; boundary="b"', 'multipart/related', 'message/rfc822']
        .concat(['text/html', 'text/plain; format=flowed; charset=utf-7', "image/png; name*0*=utf-16''%", 'x'])
        .map((type) => `Content-Type: ${type}\n`),
      ...['base64', 'quoted-printable', 'uuencode'].map((name) => `Content-Transfer-Encoding: ${name}\n`),
      ...['\n', '\n', '\r\n', '--a\n', '--a\n', '--b\n', '--a--\n', '--b--', 'From: ', 'Date: ', 'begin 6 x\n'],
      ...['=?utf-8?b?', '?=', '=', '"', '(', '<pre>', '&#xd800;', '+2AA-', '\udce9', '\0', ';'],
    ),
    fc.string({ maxLength: 5 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
    const source = mail(pieces.join(''));
    const view = viewMessage(source);
    // JSON.stringify writes a lone surrogate, and no other, as an escape.
    expect(JSON.stringify([view, previewMessage(source), quotableText(source)])).not.toMatch(/(?<!\\)\\ud[89a-f]/);
    for (const { id, type } of view.parts) expect(findPart(source, id)?.type).toBe(type);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
