import { base64Leaf, leaf, multipart } from '../../packages/core/src/mime/mail.fixture.ts';

export const QUOTED_PRINTABLE = 'Content-Transfer-Encoding: quoted-printable';

/** A whole message whose content is `part`. */
export const mimeMessage = (part: string) =>
  [
    'From: Kim Lee <kim@example.org>',
    'To: me@example.org',
    'Date: Mon, 1 Jan 2001 12:00:00 +0000',
    'Subject: =?utf-8?q?Caf=C3=A9?=',
    'MIME-Version: 1.0',
    part,
  ].join('\n');

/** Parts: 1.1.1 HTML, 1.1.2 PNG, 1.2 enriched, 1.3 plain, 2 notes, 3 a message, 4 an archive, 5 a last word. */
export const NESTED = mimeMessage(
  multipart(
    'mixed',
    multipart(
      'alternative',
      leaf('text/plain; charset=iso-8859-1', 'caf=E9', QUOTED_PRINTABLE),
      leaf('text/enriched', 'rich\n'),
      multipart(
        'related',
        leaf('text/html; charset=utf-8', '<p>caf&eacute;</p>\n'),
        base64Leaf('image/png; name=dot.png', Uint8Array.of(0x89, 0x0d, 0x0a, 0)),
      ),
    ),
    base64Leaf(
      'text/plain (by hand); name="old.txt"',
      'one\r\ntwo\r\n',
      'Content-Disposition: attachment; filename="my notes.txt"',
      'Content-Description: Some notes',
    ),
    leaf('message/rfc822', 'From: inner@example.org\nSubject: Inner\n\nInner body\n'),
    leaf('application/octet-stream; type=tar; conversions=gzip', 'archive'),
    leaf('text/plain', 'No newline', 'Content-Disposition: inline'),
  ),
);

export const PLAIN = 'From: kim@example.org\nSubject: Plain\nX-Extra: yes\n\nHello\n';
export const PICTURE = mimeMessage(base64Leaf('image/gif; name=g.gif', 'GIF89a'));

/** A message/external-body with these access parameters, for content with this header. */
export const external = (access: string, header = 'Content-Type: text/plain\nContent-ID: <report/1@example.org>') =>
  mimeMessage(leaf(`message/external-body; ${access}`, `${header}\n\n`));
