import { identityOf } from '../address/identity.ts';
import { compileFormat } from '../format/format.ts';
import { scanLines } from '../format/scan-line.ts';
import { DEFAULT_SCAN_FORMAT } from '../forms/scan-forms.ts';
import { bytesSource } from '../message/byte-source.ts';
import { parseProfile } from '../profile/profile.ts';
import { UTF8 } from '../text/display-charset.ts';

export interface ScanOptions {
  /** The moment that `%(timenow)` and `%(rclock)` count from. */
  now: Date;
  /** An mh-format program; by default, that of `scan`. */
  format?: string;
  /** In columns; 80 by default. */
  width?: number;
  /** The text of an `.mh_profile`, for `%(profile)`, and for `%(mymbox)` by its `Local-Mailbox`. */
  profile?: string;
}

/** The values of `%(msg)`, `%(cur)` and `%(unseen)`. */
export interface ScanPlace {
  number?: number;
  isCurrent?: boolean;
  isUnseen?: boolean;
}

/** Gives a function that makes the line which `scan` prints for a message. Throws a MailhouseError for a bad format. */
export function compileScanFormat(options: ScanOptions): (message: Uint8Array, place?: ScanPlace) => string {
  const profile = parseProfile(options.profile ?? '', 'profile');
  const identity = identityOf(profile, { user: 'nobody', host: 'localhost', fullName: '' });
  const environment = { identity, profile, now: Math.floor(options.now.getTime() / 1000), charset: UTF8 };
  const line = scanLines(
    compileFormat(options.format ?? DEFAULT_SCAN_FORMAT, 'format', environment),
    options.width ?? 80,
  );
  return (message, { number, isCurrent, isUnseen } = {}) =>
    line(bytesSource(message), {
      component: () => undefined,
      number,
      cur: isCurrent ? 1 : 0,
      unseen: isUnseen ? 1 : 0,
      size: message.length,
    });
}
