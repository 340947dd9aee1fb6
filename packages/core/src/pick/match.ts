import { dateSeconds } from '../date/parse-date.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue, readHeader } from '../message/header.ts';
import { finish, type Steps } from '../steps.ts';
import type { Expression } from './expression.ts';
import { SearchedMessage } from './searched-message.ts';

/** Whether the message meets the criteria. A date that can't be read is reported, and matches: better too many. */
export function matchesMessage(
  expression: Expression,
  source: ByteSource,
  onBadDate: (field: string) => void,
): boolean {
  return finish(matchingSteps(expression, source, onBadDate));
}

/** The same, with pauses. */
export function matchingSteps(
  expression: Expression,
  source: ByteSource,
  onBadDate: (field: string) => void,
): Steps<boolean> {
  let searched: SearchedMessage | undefined;

  function* matches(node: Expression): Steps<boolean> {
    switch (node.kind) {
      case 'or':
        return (yield* matches(node.left)) || (yield* matches(node.right));
      case 'and':
        return (yield* matches(node.left)) && (yield* matches(node.right));
      case 'not':
        return !(yield* matches(node.operand));
      case 'pattern':
        searched ??= new SearchedMessage(source);
        return (
          (yield* node.matches(searched.headerLines)) ||
          (node.scope === 'body' && (yield* searched.someBodyLines(node.matches)))
        );
      default: {
        const written = fieldValue(readHeader(source), node.field);
        if (written === undefined) return false;
        const seconds = dateSeconds(written);
        if (seconds !== undefined) return node.kind === 'before' ? seconds < node.seconds : seconds > node.seconds;
        onBadDate(node.field);
        return true;
      }
    }
  }

  return matches(expression);
}
