import { randomBytes } from 'node:crypto';
import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeField } from '@mailhouse/core/mime-writer/encode-header';
import type { Field } from '@mailhouse/core/posting/draft-header';
import type { Host } from '../framework/host.ts';
import { sessionIdentity } from '../framework/identity.ts';
import type { Session } from '../framework/session.ts';

export function dateNow(host: Host): string {
  const now = host.now();
  return formatDate(now, host.zoneMinutes(now));
}

/** For a Message-ID or Content-ID, without the brackets. `style` is the word of -messageid. */
export function uniqueId(host: Host, style = 'localname'): string {
  if (style !== 'localname' && style !== 'random') {
    throw new MailhouseError('invalid', `unsupported messageid "${style}"; use localname or random`);
  }
  const random = () => randomBytes(6).toString('hex');
  return `${random()}.${host.now()}@${style === 'random' ? random() : host.account().host}`;
}

/** From the profile's Local-Mailbox, or the login name with $SIGNATURE or the profile's Signature. */
export function ownFromField(session: Session, name = 'From'): Field {
  return encodeField({ name, value: ` ${sessionIdentity(session).localMailbox}\n` });
}
