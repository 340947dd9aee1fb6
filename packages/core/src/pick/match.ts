import { dateSeconds } from '../date/parse-date.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue, readHeader } from '../message/header.ts';
import type { Expression } from './expression.ts';
import { SearchedMessage } from './searched-message.ts';

/** Whether the message meets the criteria. A date that can't be read is reported, and matches: better too many. */
export function matchesMessage(
  expression: Expression,
  source: ByteSource,
  onBadDate: (field: string) => void,
): boolean {
  let searched: SearchedMessage | undefined;

  function matches(node: Expression): boolean {
    switch (node.kind) {
      case 'or':
        return matches(node.left) || matches(node.right);
      case 'and':
        return matches(node.left) && matches(node.right);
      case 'not':
        return !matches(node.operand);
      case 'pattern':
        searched ??= new SearchedMessage(source);
        return node.matches(searched.headerLines) || (node.scope === 'body' && searched.someBodyLines(node.matches));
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
