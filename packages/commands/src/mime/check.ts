import type { Part } from '@mailhouse/core/mime/part';
import type { Session } from '../framework/session.ts';
import { type MimeMessage, partName } from './messages.ts';

/** The work of -check. Like classic MH, it reports a fault and goes on. */
export async function checkPart(session: Session, message: MimeMessage, part: Part, number: string): Promise<void> {
  const { checkContentMd5 } = await import('@mailhouse/core/mime/content-md5');
  const result = checkContentMd5(message.source, part);
  if (result === undefined || result === 'good') return;
  const fault = result === 'mismatch' ? 'does not match its Content-MD5 field' : 'has a malformed Content-MD5 field';
  session.warn(`content integrity suspect: ${partName(message, number)} (${part.type}) ${fault}, continuing...`);
}
