import { isAddressField, joinFields } from '../format/message-components.ts';
import { decodedFields } from '../message/decoding-budget.ts';
import { fieldValues, type Header } from '../message/header.ts';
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
  return fieldTexts(arrival.header, name).some((text) => text.includes(wanted));
}

/** Many rules look at one field, which may be huge. */
const remembered = new WeakMap<Header, Map<string, string[]>>();

/** A field as written and as decoded, ready to be searched; nothing if the header lacks it. */
function fieldTexts(header: Header, name: string): string[] {
  const known = remembered.get(header) ?? new Map<string, string[]>();
  remembered.set(header, known);
  if (!known.has(name)) {
    const raw = joinFields(fieldValues(header, name), isAddressField(name));
    const texts =
      raw === undefined ? [] : [raw, decodedFields(header, [name], Infinity).join(isAddressField(name) ? ', ' : ' ')];
    known.set(name, texts.map(folded));
  }
  return known.get(name) ?? [];
}

/** The rules, like a header, may be in Windows-1252. Normalising takes time as the square of a run of marks. */
function folded(text: string): string {
  return toReadable(text)
    .replace(/\p{M}{30}/gu, '$& ')
    .normalize()
    .toLowerCase();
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
