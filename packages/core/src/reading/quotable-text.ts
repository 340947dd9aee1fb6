import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { readPartTree } from '../mime/part-tree.ts';
import { bodyTexts } from './body-text.ts';

/** What a reply quotes: the decoded text of the body, HTML as plain text, each line ended by LF. */
export function quotableText(source: ByteSource): string {
  const maxBytes = limits.shownTextBytes;
  const texts: string[] = [];
  let length = 0;
  for (const text of bodyTexts(source, readPartTree(source), { maxBytes, maxHtmlBytes: maxBytes, links: true })) {
    texts.push(`${text.replace(/^\n+/, '').trimEnd()}\n`);
    length += text.length;
    if (length >= maxBytes) break;
  }
  return texts.join('\n');
}
