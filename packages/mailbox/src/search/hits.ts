import type { Query } from '@mailhouse/core/search/query';
import type { Layout } from '@mailhouse/core/sync/feed';
import type { TreeMirror } from '../index/tree-mirror.ts';
import { conditionOf, wordsExpression } from './query-sql.ts';

/** Messages, newest first. The two lists run side by side. */
export interface Hits {
  rowids: number[];
  contents: number[];
}

const termsOf = (query: Query): Query[] => (query.kind === 'and' ? query.operands.flatMap(termsOf) : [query]);

export function filterHits({ rowids, contents }: Hits, isWanted: (content: number) => boolean): Hits {
  const kept: Hits = { rowids: [], contents: [] };
  for (let at = 0; at < contents.length; at++) {
    const content = contents[at] ?? 0;
    if (!isWanted(content)) continue;
    kept.rowids.push(rowids[at] ?? 0);
    kept.contents.push(content);
  }
  return kept;
}

/**
 * Finds the messages that match. While someone types, mostly the words change. So what the other terms leave is kept,
 * in order, and sifted by what FTS5 says of the words.
 */
export class HitFinder {
  /** Apart, since a search with no other terms is the commonest. */
  readonly #kept: Record<'all' | 'some', { name: string; hits: Hits } | undefined> = {
    all: undefined,
    some: undefined,
  };

  constructor(private readonly layout: Layout) {}

  find(mirror: TreeMirror, query: Query): Hits {
    const [wanted, unwanted, others]: [string[], string[], Query[]] = [[], [], []];
    for (const term of termsOf(query)) {
      const words = wordsExpression(term.kind === 'not' ? term.operand : term);
      if (words) (term.kind === 'not' ? unwanted : wanted).push(words);
      else others.push(term);
    }
    const hits = this.#meeting(mirror, others);
    if (wanted.length + unwanted.length === 0) return hits;

    const excluded = unwanted.join(' OR ');
    const isExcluding = wanted.length === 0;
    const expression = isExcluding ? excluded : `(${wanted.join(' AND ')})${excluded && ` NOT (${excluded})`}`;
    const ids = mirror.file.integers('SELECT rowid AS value FROM words(?)', [expression]);
    const isNamed = new Uint8Array(ids.reduce((highest, id) => Math.max(highest, id), 0) + 1);
    for (const id of ids) isNamed[id] = 1;
    return filterHits(hits, (content) => (isNamed[content] === 1) !== isExcluding);
  }

  #meeting(mirror: TreeMirror, operands: Query[]): Hits {
    const { where, values } = conditionOf(mirror, this.layout, { kind: 'and', operands });
    const slot = operands.length === 0 ? 'all' : 'some';
    // An OR may leave words among them, and those are indexed after the rows.
    const name = JSON.stringify([where, values, mirror.messages.revision, slot === 'some' && mirror.contents.revision]);
    const kept = this.#kept[slot];
    if (kept?.name === name) return kept.hits;
    const pairs = mirror.file.integers(
      `SELECT rowid || ',' || content AS value FROM message INDEXED BY message_date
       WHERE ${where} ORDER BY date DESC, number DESC, folder DESC`,
      values,
    );
    const hits = { rowids: pairs.filter((_, at) => at % 2 === 0), contents: pairs.filter((_, at) => at % 2 === 1) };
    this.#kept[slot] = { name, hits };
    return hits;
  }
}
