import type { ByteSource } from '../message/byte-source.ts';
import { type Header, readHeader } from '../message/header.ts';
import { trimAsciiEnd } from '../text/control-characters.ts';
import type { Format } from './format.ts';
import type { FormatInput } from './machine.ts';
import { bodyComponent } from './message-components.ts';

/** `component` gives those that don't come from the message's own fields, such as `folder`. */
type ScanInput = Pick<FormatInput, 'component' | 'number' | 'cur' | 'size' | 'unseen' | 'fallbackDate'> & {
  /** Told why, if next to nothing of the header could be read. */
  onUnreadable?: (reason: string) => void;
  /** How much of each field the format gets. */
  fieldBytes?: number;
};

/** Instructions that at most test `str` for being empty. */
const BLIND_TO_STR = /^(?:IF_S|LS_COMP|COMPF?|CHAR|LIT|GOTO|DONE)$/;

/** Gives what scan prints for a message: at most `width` columns, ended by a newline unless there are none. */
export function scanLines(format: Format, width: number): (source: ByteSource, input: ScanInput) => string {
  const bodyColumns = onlyPrintsBody(format) ? width : undefined;
  return (source, { component, number, cur, size, unseen, fallbackDate, onUnreadable, fieldBytes }) => {
    const header = readHeader(source);
    if (header.warning && header.count < 2) onUnreadable?.(header.warning);
    const text = format.run({
      component: (name) =>
        name === 'body'
          ? bodyComponent(source, header, bodyColumns)
          : (component(name) ?? firstField(header, name, fieldBytes)),
      room: width,
      width,
      number,
      cur,
      size,
      unseen,
      fallbackDate,
    });
    return endLine(text);
  };
}

/** If so, the part of the body that can't fit on the line need not be read. */
function onlyPrintsBody({ instructions }: Format): boolean {
  const loaded = instructions.findIndex(({ name, component }) => component?.name === 'body' && !/^COMPF?$/.test(name));
  return loaded < 0 || instructions.slice(loaded).every(({ name }) => BLIND_TO_STR.test(name));
}

export function endLine(text: string): string {
  return text === '' || text.endsWith('\n') ? text : `${text}\n`;
}

function firstField(header: Header, name: string, mostBytes: number | undefined): string | undefined {
  const index = header.find(name);
  return index < 0 ? undefined : trimAsciiEnd(header.value(index, mostBytes));
}
