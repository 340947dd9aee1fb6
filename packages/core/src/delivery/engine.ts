import { isAddressField, joinFields } from '../format/message-components.ts';
import { fieldValues, type Header } from '../message/header.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { toReadable } from '../text/lossless.ts';
import type { Rule } from './rule-file.ts';
import { safeAction } from './safe-actions.ts';

/** What rules can know of a message. */
export interface Arrival {
  header: Header;
  /** The envelope sender, which the field `source` stands for. */
  sender?: string | undefined;
  /** The envelope recipient, which the field `addr` stands for. */
  address?: string | undefined;
}

/** Whether the rule's field holds its pattern, as written or decoded. `default` and `*` match every message. */
export function ruleMatches({ field, pattern }: Pick<Rule, 'field' | 'pattern'>, arrival: Arrival): boolean {
  const name = field.toLowerCase();
  if (name === '*' || name === 'default') return true;
  const wanted = folded(pattern);
  const holds = (text: string | undefined) => Boolean(text) && folded(text ?? '').includes(wanted);
  if (name === 'source') return holds(arrival.sender);
  if (name === 'addr') return holds(arrival.address);
  const raw = joinFields(fieldValues(arrival.header, name), isAddressField(name));
  return raw !== undefined && (wanted === '' || holds(raw) || holds(decodeHeaderText(raw)));
}

/** The rules, like a header, may be in Windows-1252. */
function folded(text: string): string {
  return toReadable(text).normalize().toLowerCase();
}

/**
 * Goes through all the rules, and gives whether they have disposed of the message. rcvtty keeps nothing, so its
 * delivery counts only for the rules after it.
 * `perform` is called for each rule whose turn it is, and gives whether its action succeeded.
 */
export async function runRules<T extends Rule>(
  rules: readonly T[],
  arrival: Arrival,
  perform: (rule: T) => boolean | Promise<boolean>,
): Promise<boolean> {
  let isDelivered = false;
  let isDisposedOf = false;
  let lastSucceeded = true;
  for (const rule of rules) {
    const wantsUndelivered = rule.result === '?' || rule.result === 'N' || rule.field.toLowerCase() === 'default';
    if ((wantsUndelivered && isDelivered) || (rule.result === 'N' && !lastSucceeded)) continue;
    // A rule that does not match has not succeeded, so a run of N rules is a conjunction.
    lastSucceeded = ruleMatches(rule, arrival) && (await perform(rule));
    if (!lastSucceeded || rule.result === 'R') continue;
    isDelivered = true;
    isDisposedOf ||= safeAction(rule)?.kind !== 'notify';
  }
  return isDisposedOf;
}
