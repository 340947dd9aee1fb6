import { isInFolder, isLabel } from '@mailhouse/core/search/named';
import { FIELDS, type Query } from '@mailhouse/core/search/query';
import type { Layout } from '@mailhouse/core/sync/feed';
import type { TreeMirror } from '../index/tree-mirror.ts';

/** As an FTS5 expression, if the query is about nothing but words that must be there. Words hold no quotation marks. */
export function wordsExpression(query: Query): string | undefined {
  if (query.kind === 'phrase') {
    // With a column filter, FTS5 has to read every position.
    const columns = query.fields.length < FIELDS.length ? `{${query.fields.join(' ')}}: ` : '';
    return `${columns}"${query.words.join(' ')}"${query.isOpenEnded ? '*' : ''}`;
  }
  if (!('operands' in query) || query.operands.length === 0) return undefined;
  const parts = query.operands.map(wordsExpression);
  return parts.includes(undefined) ? undefined : `(${parts.join(` ${query.kind.toUpperCase()} `)})`;
}

/** As a condition on the table of messages. */
export function conditionOf(mirror: TreeMirror, layout: Layout, query: Query) {
  const values: (string | number)[] = [];
  const bound = (value: string | number) => `?${values.push(value)}`;
  const among = (list: string[]) => `(SELECT value FROM json_each(${bound(JSON.stringify(list))}))`;
  const folders = [...mirror.folders.values()];

  function inSequences(isWanted: (sequence: string) => boolean): string {
    const places = folders.flatMap((folder) =>
      folder.sequenceNames
        .filter(isWanted)
        .flatMap((sequence) => folder.membersOf(sequence).map((number) => `${folder.name}/${number}`)),
    );
    return places.length > 0 ? `folder || '/' || CAST(number AS INTEGER) IN ${among(places)}` : '0';
  }

  function condition(node: Query): string {
    const words = wordsExpression(node);
    if (words || node.kind === 'phrase') return `+content IN (SELECT rowid FROM words(${bound(words ?? '')}))`;
    switch (node.kind) {
      case 'and':
      case 'or': {
        const { kind, operands } = node;
        // FTS5 joins words far faster than SQL does.
        const worded = operands.filter((operand) => wordsExpression(operand));
        const others = operands.filter((operand) => !worded.includes(operand));
        const parts = (worded.length > 0 ? [...others, { kind, operands: worded }] : others).map(condition);
        return `(${parts.join(` ${kind} `) || (kind === 'and' ? '1' : '0')})`;
      }
      case 'not':
        return `NOT ${condition(node.operand)}`;
      case 'folder':
        return `+folder IN ${among(folders.map(({ name }) => name).filter((name) => isInFolder(layout, name, node.name)))}`;
      case 'sequence':
        return inSequences((name) => name === (node.name === 'unseen' ? layout.unseen[0] : node.name));
      case 'label':
        return inSequences((name) => name !== 'cur' && isLabel(name, node.name));
      case 'larger':
        return `size > ${bound(node.bytes)}`;
      case 'smaller':
        return `size < ${bound(node.bytes)}`;
      case 'attachment':
        return 'hasAttachment';
      case 'replied':
        return 'isReplied';
      case 'before':
        return `date < ${bound(node.seconds)}`;
      case 'after':
        return `date >= ${bound(node.seconds)}`;
    }
  }

  return { where: condition(query), values };
}
