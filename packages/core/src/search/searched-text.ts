import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValues, type Header, unfold } from '../message/header.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { isMessage, type Part, partFilename, walkParts } from '../mime/part.ts';
import { readAttachedMessage, readPartTree } from '../mime/part-tree.ts';
import { bodyTexts } from '../reading/body-text.ts';
import type { SearchedText } from './query.ts';

/** Attached messages that are looked into, at any depth. */
const MOST_ATTACHED = 100;

function headerText(header: Header, ...names: string[]): string {
  return decodeHeaderText(names.flatMap((name) => fieldValues(header, name).map(unfold)).join(', '));
}

/** What search looks through, decoded. Attached messages count as body. Never throws on content. */
export function searchedText(source: ByteSource, mostText: number = limits.indexedTextBytes): SearchedText {
  const top = readPartTree(source);
  const options = { maxBytes: mostText, maxHtmlBytes: mostText, links: false };
  const filenames: string[] = [];
  let body = '';
  const messages: Part[] = [top];
  for (const message of messages) {
    if (message !== top) body += `${headerText(message.header, 'from', 'to', 'cc', 'subject')}\n`;
    for (const text of body.length < mostText ? bodyTexts(source, message, options) : []) {
      body += `${text}\n`;
      if (body.length >= mostText) break;
    }
    for (const part of walkParts(message)) {
      const filename = partFilename(part);
      if (filename) filenames.push(filename);
      const attached = isMessage(part) && messages.length <= MOST_ATTACHED && readAttachedMessage(source, part);
      if (attached) messages.push(attached);
    }
  }
  const { header } = top;
  return {
    from: headerText(header, 'from') || headerText(header, 'sender'),
    to: headerText(header, 'to'),
    cc: headerText(header, 'cc', 'bcc'),
    subject: headerText(header, 'subject'),
    filename: filenames.join('\n').slice(0, mostText),
    body: body.slice(0, mostText),
  };
}
