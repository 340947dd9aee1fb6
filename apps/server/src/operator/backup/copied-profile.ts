import { MailhouseError } from '@mailhouse/core/errors';
import { parseProfile } from '@mailhouse/core/profile/profile';
import { decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { leadsDown } from '@mailhouse/mailbox/snapshot/pieces';

/** Where the copy of a mounted mail directory lies in its new home: as in the old one, if that is a plain path. */
export function copiedPath(path: string): string {
  const isPlain = /^[^\s\p{C}]{1,60}$/u.test(path) && !/^\.(?:mh_profile|maildelivery)(?:\/|$)/i.test(path);
  return isPlain && leadsDown(path) ? path : 'Mail';
}

/**
 * The profile with its Path changed, or undefined if it can't be. A restored server opens whatever Path names,
 * so one that named another mailbox would hand that over.
 */
export function profileWithPath(text: string, path: string): Uint8Array | undefined {
  const changed = text.replace(/^path[ \t]*:.*(?:\r?\n[ \t].*)*/gim, () => `Path: ${path}`);
  return [text, changed].map(encodeLossless).find((bytes) => {
    try {
      return parseProfile(decodeLossless(bytes), '.mh_profile').get('Path') === path;
    } catch (error) {
      if (error instanceof MailhouseError) return false;
      throw error;
    }
  });
}

const SENDER_ENTRIES = ['Alternate-Mailboxes', 'Local-Mailbox'];

/**
 * The profile with the entries that name its addresses made comments, or nothing if one is left. A restored server
 * would let the account send as those, and an agent's owner can write any.
 */
export function withoutSenderEntries(text: string): string {
  const changed = text.replace(new RegExp(`^(?=(?:${SENDER_ENTRIES.join('|')})[ \\t]*:)`, 'gim'), '#: ');
  try {
    const profile = parseProfile(decodeLossless(encodeLossless(changed)), '.mh_profile');
    return SENDER_ENTRIES.some((entry) => profile.get(entry) !== undefined) ? '' : changed;
  } catch (error) {
    if (error instanceof MailhouseError) return '';
    throw error;
  }
}
