import { parseAddressList } from '@mailhouse/core/address/address-list';
import { fieldValue, type Header } from '@mailhouse/core/message/header';
import { wordsOf } from '@mailhouse/core/profile/profile';
import type { Session } from '../framework/session.ts';
import type { GivenSwitch } from '../framework/switches.ts';
import { aliasWords, profileWords } from '../posting/own-procs.ts';
import { postingSwitches, switchWords } from '../posting/switches.ts';

/** The switches that the postproc gets for a draft with this header. */
export function postWords(
  session: Session,
  given: readonly GivenSwitch[],
  header: Header,
  isResent: boolean,
): string[] {
  return [
    ...profileWords(session, ['fileproc', 'mhlproc', 'credentials']),
    ...switchWords(given, postingSwitches),
    ...aliasWords(session),
    ...(isResent ? ['-dist'] : []),
    ...senderWords(session, header, isResent ? 'resent-' : ''),
  ];
}

/** The profile's `sendfrom-` entry for the sender's address, or else for its domain. */
function senderWords(session: Session, header: Header, prefix: string): string[] {
  const senders = ['envelope-from', 'sender', 'from'].flatMap(
    (name) => parseAddressList(fieldValue(header, prefix + name) ?? '').mailboxes,
  );
  const address = senders[0]?.address;
  if (address === undefined) return [];
  return wordsOf(session.setting(`sendfrom-${address}`) ?? session.setting(`sendfrom-${address.replace(/.*@/, '')}`));
}
