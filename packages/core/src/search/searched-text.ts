import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { decodedFields } from '../message/decoding-budget.ts';
import { isMessage, type Part, partFilename, walkParts } from '../mime/part.ts';
import { attachedMessageSteps, partTreeSteps } from '../mime/part-tree.ts';
import { bodyTexts, TextBudget } from '../reading/body-text.ts';
import { finish, type Steps } from '../steps.ts';
import { FIELDS, type SearchedText } from './query.ts';
import { indexableText } from './words.ts';

/** Attached messages that are looked into, at any depth. */
const MOST_ATTACHED = 100;

/** The most of the text that each of the other columns may add to the body's. */
const FIELD_SHARE = 1 / 8;

/** Every message is indexed, opened or not, so less of it is read than can be shown. */
const searchBudget = () => ({
  parts: Math.min(limits.mimeParts, 2000),
  headerBytes: limits.allHeaderBytes / 4,
  dashedLineBytes: limits.dashedLineBytes / 2,
  encodedMessageBytes: limits.encodedMessageBytes / 4,
});

/** What search looks through, decoded. Attached messages count as body. Never throws on content. */
export function searchedText(source: ByteSource, mostText: number = limits.indexedTextBytes): SearchedText {
  return finish(searchedTextSteps(source, mostText));
}

export function* searchedTextSteps(
  source: ByteSource,
  mostText: number = limits.indexedTextBytes,
): Steps<SearchedText> {
  const top = yield* partTreeSteps(source, searchBudget());
  const fieldBytes = Math.floor(mostText * FIELD_SHARE);
  // Markup and encodings give less text than they take bytes.
  const options = {
    budget: new TextBudget(2 * mostText),
    mostPlainBytes: mostText,
    mostHtmlBytes: mostText,
    links: false,
  };
  let filename = '';
  let body = '';
  const messages: Part[] = [top];
  for (const message of messages) {
    if (message !== top && body.length < mostText) {
      body += `${decodedFields(message.header, ['from', 'subject', 'to', 'cc'], fieldBytes, top.reading.budget.decoding).join(', ')}\n`;
    }
    for (const text of body.length < mostText ? bodyTexts(message, options) : []) {
      body += `${text}\n`;
      if (body.length >= mostText) break;
    }
    for (const part of walkParts(message)) {
      const name = filename.length < fieldBytes && partFilename(part);
      if (name) filename += filename === '' ? name : `\n${name}`;
      const attached = isMessage(part) && messages.length <= MOST_ATTACHED && (yield* attachedMessageSteps(part));
      if (typeof attached === 'object') messages.push(attached);
    }
  }
  const field = (...names: string[]) => decodedFields(top.header, names, fieldBytes).join(', ');
  return {
    from: field('from') || field('sender'),
    to: field('to'),
    cc: field('cc', 'bcc'),
    subject: field('subject'),
    filename,
    body: body.slice(0, mostText),
  };
}

/** The columns of the index, in the order of FIELDS. An index takes far longer over a new word than a repeated one. */
export function indexedColumns(text: SearchedText): string[] {
  const columns = FIELDS.map((field) => indexableText(text[field]));
  if (columns.reduce((sum, { length }) => sum + length, 0) < 4 * limits.indexedWords) return columns;
  const words = new Set<string>();
  return columns.map((column) => {
    for (const { 0: word, index } of column.matchAll(/[0-9A-Za-z\u0080-\uffff]+/g)) {
      if (words.add(word).size > limits.indexedWords) return column.slice(0, index);
    }
    return column;
  });
}
