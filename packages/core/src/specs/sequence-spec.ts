import { MailhouseError } from '../errors.ts';
import { currentMessage, type Sequences } from '../sequences/sequence-file.ts';

/**
 * Expands `name`, `name:n`, `name=n` or `name:next` and its like. Undefined if `name` is no sequence.
 * As in nmh, selecting nothing is no error once another spec has selected something: that is `mayBeEmpty`.
 */
export function expandSequenceSpec(
  { messages, sequences }: { messages: readonly number[]; sequences: Sequences },
  spec: string,
  negation: string | undefined,
  mayBeEmpty: boolean,
): number[] | undefined {
  // `cur:3` counts messages from the current one. Only its negation treats `cur` as a sequence.
  if (/^cur(?:$|[:=])/.test(spec)) return undefined;
  const isNegated = Boolean(negation) && spec.startsWith(negation ?? '');
  const [, name = '', suffix = ''] = /^([^:=]*)(.*)$/s.exec(isNegated ? spec.slice(negation?.length) : spec) ?? [];
  const sequence = sequences.get(name) ?? (name === 'cur' ? new Set() : undefined);
  if (!sequence) return undefined;

  const members = messages.filter((number) => sequence.has(number) !== isNegated);
  const chosen = choose(members, suffix, currentMessage(sequences));
  if (!chosen) throw new MailhouseError('invalid', `bad message list ${spec}`);
  if (chosen.length > 0 || mayBeEmpty) return chosen;
  if (/^(?:=|:[a-z])/.test(suffix)) throw new MailhouseError('missing', `no ${spec} message`);
  throw new MailhouseError('missing', `sequence ${name}${suffix} ${isNegated ? 'full' : 'empty'}`);
}

function choose(members: number[], suffix: string, cur: number | undefined): number[] | undefined {
  if (suffix === '') return members;
  if (suffix === ':first') return members.slice(0, 1);
  if (suffix === ':last') return members.slice(-1);
  if (suffix === ':next') return members.filter((number) => number > (cur ?? 0)).slice(0, 1);
  if (suffix === ':prev') return members.filter((number) => number < (cur ?? Infinity)).slice(-1);
  const [, mark, sign, digits] = /^([:=])([+-]?)(\d+)$/.exec(suffix) ?? [];
  const count = Number(digits);
  if (!count) return undefined;
  const range = sign === '-' ? members.slice(-count) : members.slice(0, count);
  if (mark === ':') return range;
  if (range.length < count) return [];
  return sign === '-' ? range.slice(0, 1) : range.slice(-1);
}
