import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { type HeaderField, readHeader } from '../message/header.ts';

/** `value` is all that follows the colon, and ends with a line feed. */
export interface Field {
  name: string;
  value: string;
}

/** The header of a draft. One with a fault is refused, since a broken Bcc: line would be sent as part of the body. */
export function readDraftHeader(draft: ByteSource): { fields: Field[]; bodyStart: number; hasSeparator: boolean } {
  const { fields, end, bodyStart, warning } = readHeader(draft);
  if (warning) throw new MailhouseError('invalid', `bad draft: ${warning}`);
  return { fields: fields.map(plainField), bodyStart, hasSeparator: bodyStart > end };
}

/** A lone CR would become a line end on the way, and so start a field of its own. */
export function plainField({ name, value }: HeaderField): Field {
  const lines = value.replace(/\r*\n/g, '\n').replace(/[\r\0]/g, ' ');
  return { name, value: lines.endsWith('\n') ? lines : `${lines}\n` };
}

export function fieldsText(fields: readonly Field[]): string {
  return fields.map(({ name, value }) => `${name}:${value}`).join('');
}
