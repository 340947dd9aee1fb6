import { parseAddressList } from '../address/address-list.ts';
import { type Identity, isOwnAddress } from '../address/identity.ts';
import { MailhouseError } from '../errors.ts';
import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue, fieldValues, readHeader, unfold } from '../message/header.ts';
import { decodeLossless } from '../text/lossless.ts';

/** Ends a loop in which the addresses change on each round, or are aliases. */
const MOST_ROUNDS = 10;
const REPORT_BYTES = 64 * 1024;

/** Throws if the user has redistributed the message to these addresses before, or it is the bounce of such a copy. */
export function checkNoLoop(message: ByteSource, identity: Identity, addresses: readonly string[]): void {
  const header = readHeader(message);
  // Each round puts one more Prev- before the fields of those before it.
  const earlier = (name: string) =>
    Array.from({ length: MOST_ROUNDS + 1 }, (_, round) => `${'prev-'.repeat(round)}resent-${name}`).flatMap((field) =>
      fieldValues(header, field, limits.fieldBytes),
    );
  const senders = earlier('from');
  const targets = addressesIn(addresses);
  const isRepeat = (from: readonly string[], to: readonly string[]) => {
    const reached = addressesIn(to);
    const isOwn = addressesIn(from).some((address) => isOwnAddress(identity, address));
    return isOwn && targets.every((address) => reached.includes(address));
  };
  if (senders.length >= MOST_ROUNDS) throw loop(`it has been redistributed ${senders.length} times`);
  if (isRepeat(senders, [...earlier('to'), ...earlier('cc')])) throw loop('you have sent it there before');

  const isReport = /^multipart\/report/i.test(fieldValue(header, 'Content-Type', limits.fieldBytes) ?? '');
  if (!isReport && fieldValue(header, 'Return-Path', limits.fieldBytes) !== '<>') return;
  const report = decodeLossless(message.read(header.bodyStart, header.bodyStart + REPORT_BYTES));
  const quoted = (name: string) => report.match(new RegExp(`(?<=^Resent-${name}:).*(?:\r?\n[ \t].*)*`, 'gim')) ?? [];
  if (isRepeat(quoted('From'), quoted('To'))) throw loop('it is the bounce of a copy that you sent there');
}

function addressesIn(values: readonly string[]): string[] {
  return values.flatMap((value) =>
    parseAddressList(unfold(value)).mailboxes.map(({ address }) => address.toLowerCase()),
  );
}

function loop(reason: string): MailhouseError {
  return new MailhouseError('refused', `not redistributed, to avoid a mail loop: ${reason}`);
}
