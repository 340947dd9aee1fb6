import { type ByteSource, bytesSource } from '../message/byte-source.ts';
import { finish } from '../steps.ts';
import { encodeLossless } from '../text/lossless.ts';
import { findPartSteps } from './listing.ts';

/** A message from text, in which `\udce9` stands for the raw byte E9. */
export const mail = (text: string) => bytesSource(encodeLossless(text));

export const leaf = (type: string, body: string, ...fields: string[]) =>
  `${[`Content-Type: ${type}`, ...fields].join('\n')}\n\n${body}`;

export const base64Leaf = (type: string, content: string | Uint8Array, ...fields: string[]) =>
  leaf(
    type,
    Buffer.from(content).toString('base64').replace(/.{76}/g, '$&\n'),
    'Content-Transfer-Encoding: base64',
    ...fields,
  );

let boundaries = 0;

/** `subtype` may carry parameters. */
export function multipart(subtype: string, ...parts: string[]): string {
  const boundary = `b${++boundaries}`;
  const body = `${parts.map((part) => `--${boundary}\n${part}\n`).join('')}--${boundary}--\n`;
  return leaf(`multipart/${subtype}; boundary=${boundary}`, body);
}

export const findPart = (source: ByteSource, id: string) => finish(findPartSteps(source, id));
