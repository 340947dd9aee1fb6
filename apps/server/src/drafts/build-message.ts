import MailComposer from 'nodemailer/lib/mail-composer';
import type { Posting } from './posting.ts';

/** The message as it is sent and filed, with LF line ends. Blind recipients are in the envelope only. */
export function buildMessage(posting: Posting): Promise<Buffer> {
  const { from, to, cc, replyTo, subject, inReplyTo, references, otherFields, body } = posting;
  const fields = otherFields.map(({ name, value }) => ({ key: name, value }));
  // Old reply forms put a phrase here, which nodemailer would dress up as an identifier.
  const parent = messageIds(inReplyTo)[0];
  const composer = new MailComposer({
    from,
    to,
    cc,
    replyTo,
    subject,
    inReplyTo: parent,
    references: messageIds(references),
    headers: fields,
    text: body.endsWith('\n') ? body : `${body}\n`,
    textEncoding: 'quoted-printable',
    newline: 'linux',
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  return composer.compile().build();
}

export function messageIds(text: string): string[] {
  return text.match(/<[^<>\s]+>/g) ?? [];
}
