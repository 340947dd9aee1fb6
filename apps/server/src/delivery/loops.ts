import { parseAddressList } from '@mailhouse/core/address/address-list';
import { type Header, unfold } from '@mailhouse/core/message/header';

/** Catches a loop through a program that drops the Resent- fields. */
const MOST_HOPS = 50;

/** Why a rule of `address` must not redistribute this message, if there is a reason. */
export function loopHazard({ fields }: Header, sender: string | undefined, address: string): string | undefined {
  // The bounce of a redistributed bounce would be a new message each time round.
  if (sender === '') return 'a bounce or automatic reply is not redistributed';
  const resenders = fields.filter(({ name }) => /^(?:prev-)*resent-from$/i.test(name));
  const earlier = resenders.flatMap(({ value }) => parseAddressList(unfold(value)).mailboxes);
  if (earlier.some((each) => each.address.toLowerCase() === address)) {
    return 'a message that this account had redistributed came back, and was not sent round again';
  }
  const hops = resenders.length + fields.filter(({ name }) => /^received$/i.test(name)).length;
  return hops > MOST_HOPS ? `a message that has made over ${MOST_HOPS} hops is not redistributed` : undefined;
}
