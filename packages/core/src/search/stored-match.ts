import { bytesSource } from '../message/byte-source.ts';
import { matchesMessage } from '../pick/match.ts';
import type { Person } from '../reading/envelope.ts';
import type { Layout, Row } from '../sync/feed.ts';
import { phraseStandsAt } from './matches.ts';
import { isInFolder, isLabel } from './named.ts';
import type { Field, Query, Search, SearchedText } from './query.ts';
import { fold, wordsIn } from './words.ts';

const written = (people: readonly Person[]) => people.map(({ name, address }) => `${name} <${address}>`).join(', ');

/** What a device has of a message's text: its row, and as much of the body as is stored. */
export function storedText({ from, to, subject }: Row, body: string): SearchedText {
  return { from: written(from ? [from] : []), to: written(to), cc: '', subject, filename: '', body };
}

/** Stands in for the file, which pick's patterns are meant for. */
function likeness({ date }: Row, { from, to, cc, subject, body }: SearchedText) {
  const fields = Object.entries({
    From: from,
    To: to,
    Cc: cc,
    Subject: subject,
    Date: new Date(date * 1000).toUTCString(),
  });
  const header = fields.map(([name, value]) => (value ? `${name}: ${value.replaceAll('\n', ' ')}\n` : '')).join('');
  return bytesSource(new TextEncoder().encode(`${header}\n${body}`));
}

/** What the server's index answers, for one message at hand. */
export function matchesStored({ query, pick }: Search, row: Row, text: SearchedText, layout: Layout): boolean {
  const folded: Partial<Record<Field, string>> = {};
  const split: Partial<Record<Field, string[]>> = {};

  function matches(node: Query): boolean {
    switch (node.kind) {
      case 'and':
        return node.operands.every(matches);
      case 'or':
        return node.operands.some(matches);
      case 'not':
        return !matches(node.operand);
      case 'phrase':
        return node.fields.some((field) => {
          // Most texts lack the words, and need not be split.
          const whole = folded[field] ?? fold(text[field]);
          folded[field] = whole;
          if (!node.words.every((word) => whole.includes(word))) return false;
          split[field] ??= wordsIn(text[field]);
          return split[field].some((_, at, words) => phraseStandsAt(node, words, at));
        });
      case 'folder':
        return isInFolder(layout, row.folder, node.name);
      case 'label':
        return row.sequences.some((sequence) => isLabel(sequence, node.name));
      case 'larger':
        return row.size > node.bytes;
      case 'smaller':
        return row.size < node.bytes;
      case 'sequence':
        return row.sequences.includes(node.name === 'unseen' ? layout.unseen[0] : node.name);
      case 'attachment':
        return row.hasAttachment;
      case 'replied':
        return row.isReplied;
      case 'before':
        return row.date < node.seconds;
      case 'after':
        return row.date >= node.seconds;
    }
  }

  return matches(query) && (!pick || matchesMessage(pick, likeness(row, text), () => {}));
}
