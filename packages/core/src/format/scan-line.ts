import type { ByteSource } from '../message/byte-source.ts';
import { type Header, readHeader } from '../message/header.ts';
import { trimAsciiEnd } from '../text/control-characters.ts';
import type { Format } from './format.ts';
import type { FormatInput } from './machine.ts';
import { bodyComponent } from './message-components.ts';

/** `component` gives those that don't come from the message's own fields, such as `folder`. */
export type ScanInput = Omit<FormatInput, 'room' | 'width'> & { width: number };

/** What scan prints for a message: at most `width` columns, ended by a newline unless there are none. */
export function scanLine(format: Format, source: ByteSource, input: ScanInput): string {
  const header = readHeader(source);
  const text = format.run({
    ...input,
    room: input.width,
    component: (name) =>
      name === 'body' ? bodyComponent(source, header) : (input.component(name) ?? firstField(header, name)),
  });
  return endLine(text);
}

export function endLine(text: string): string {
  return text === '' || text.endsWith('\n') ? text : `${text}\n`;
}

function firstField({ fields }: Header, name: string): string | undefined {
  const field = fields.find((each) => each.name.length === name.length && each.name.toLowerCase() === name);
  return field && trimAsciiEnd(field.value);
}
