import { fieldValues } from '@mailhouse/core/message/header';
import type { Parameter } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import { encodeLossless } from '@mailhouse/core/text/lossless';

export const BANNER = ' msg part  type/subtype              size description';

export interface ListedLine {
  part: Part;
  /** The message's number, on its first line only. */
  message: number | undefined;
  number: string;
  /** Undefined for content that is kept elsewhere. */
  size: number | undefined;
  isUnavailable?: boolean;
}

/** At most four digits, rounded down, in steps of 1000. */
function shortSize(bytes: number): string {
  let size = bytes;
  let step = 0;
  for (; size > 9999; step++) size = Math.floor(size / 1000);
  return `${size}${['', 'K', 'M', 'G', 'T'][step]}`;
}

/** The Content-Description as written, each fold as a space. */
export function partDescription({ header }: Part): string | undefined {
  return fieldValues(header, 'content-description')[0]
    ?.trim()
    .replace(/\r?\n|\t/g, ' ');
}

/** nmh counts bytes. Unlike it, this leaves out a character that would be cut in two. */
function firstBytes(text: string, count: number): string {
  let room = count;
  let kept = '';
  for (const character of text) {
    room -= encodeLossless(character).length;
    if (room < 0) break;
    kept += character;
  }
  return kept;
}

const parameterLines = (parameters: Parameter[], indent: string) =>
  parameters.map(({ name, value }) => `${indent}${name}="${value}"`);

/** mhlist's lines for one part. */
export function listingLines(line: ListedLine, details: { verbose?: boolean; disposition?: boolean }): string[] {
  const { part } = line;
  const description = partDescription(part);
  const fit = (text: string, bytes: number) => (details.verbose ? text : firstBytes(text, bytes));
  const columns = [
    String(line.message ?? '').padStart(4),
    line.number.padEnd(5),
    fit(part.type, 24).padEnd(24),
    (line.size === undefined ? '' : shortSize(line.size)).padStart(5),
    description === undefined ? [] : fit(description, 36),
  ];
  const notes: string[] = [];
  if (details.verbose) {
    notes.push(...parameterLines(part.parameters, ''));
    if (part.comments.length > 0) notes.push(`(${part.comments.join(' ').trimEnd()})`.padEnd(65));
  }
  if (details.disposition && part.disposition !== undefined) {
    notes.push(`disposition "${part.disposition}"`);
    if (details.verbose) notes.push(...parameterLines(part.dispositionParameters, '  '));
  }
  if (details.verbose && line.isUnavailable) notes.push('[service unavailable]');
  const withoutControls = (text: string) => text.replace(/[^\P{Cc}\t]|\ufffd/gu, '?');
  return [columns.flat().join(' '), ...notes.map((note) => `\t     ${note}`)].map(withoutControls);
}
