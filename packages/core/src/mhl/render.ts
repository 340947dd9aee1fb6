import { isBadAddress, readAddresses } from '../address/parse-address.ts';
import { isAddressField } from '../format/message-components.ts';
import { checkOutputLimit } from '../format/output.ts';
import type { ByteSource } from '../message/byte-source.ts';
import type { HeaderField } from '../message/header.ts';
import { disarmControls, trimAsciiEnd } from '../text/control-characters.ts';
import { decodeLossless, encodeLossless } from '../text/lossless.ts';
import type { Layout, MhlForm } from './form.ts';
import { Page } from './page.ts';

interface MhlMessage {
  fields: readonly Pick<HeaderField, 'name' | 'value'>[];
  /** Left out to show a header alone. */
  body?: ByteSource | undefined;
  /** For the MessageName component, such as `inbox:12`. */
  name?: string | undefined;
  /** For `%(size)`. */
  size?: number | undefined;
}

/** `%(width)` inside a formatfield, as in nmh. */
const FIELD_WIDTH = 8191;
const PIECE_BYTES = 65_536;
const SPECIAL_NAMES = ['messagename', 'extras', 'body'];

/** Lays a message out as the form says, in pieces of lossless text. A component's own width outranks `screenWidth`. */
export function* renderMhl(form: MhlForm, message: MhlMessage, screenWidth: number): Generator<string> {
  const page = new Page();
  const fields = message.fields
    .filter(({ name }) => !form.ignores.has(name.toLowerCase()))
    .map(({ name, value }) => ({ name, value: disarmControls(value) }));
  const listed = new Set(form.items.flatMap((item) => ('name' in item ? item.name.toLowerCase() : [])));

  for (const item of form.items) {
    const { layout } = item;
    const name = 'name' in item ? item.name : '';
    const width = layout.width || screenWidth;
    const begin = () =>
      page.begin(name, {
        width,
        wraps: layout.wrap !== false,
        // With no overflowoffset, nmh indents overflow by one column less than the offset.
        overflowOffset: (layout.overflowoffset ?? form.global.overflowoffset ?? -1) + (layout.offset ?? 0),
        overflowText: layout.overflowtext ?? form.global.overflowtext ?? '',
        lines: layout.length || -1,
      });
    const label = layout.component === false ? undefined : (layout.label ?? name);
    const putField = (labels: Labels, value: string) => {
      begin();
      putComponent(page, layout, width, labels, formatted(layout, value, message));
    };
    const key = name.toLowerCase();

    if ('text' in item) {
      begin();
      page.put(`${layout.rtrim ? trimAsciiEnd(item.text) : item.text}\n`);
    } else if (!SPECIAL_NAMES.includes(key)) {
      const values = fields.filter((field) => field.name.toLowerCase() === key).map((field) => field.value);
      for (const value of layout.split ? values : joined(values, name)) putField({ label }, value);
    } else if (key === 'messagename') putField({ label }, `(Message ${message.name ?? ''})\n`);
    else if (key === 'extras') {
      const extras = fields.filter((field) => !listed.has(field.name.toLowerCase()));
      for (const [index, field] of extras.entries()) {
        putField({ label: index === 0 || layout.split ? label : undefined, fieldName: field.name }, field.value);
      }
    } else if (message.body) {
      begin();
      for (const piece of bodyPieces(message.body)) {
        putBody(page, layout, label ?? '', { ...piece, text: formatted(layout, piece.text, message) });
        yield page.take();
      }
    }
    if (page.length > 0) yield page.take();
  }
}

/** Repeated fields as one value, or none. */
function joined(values: string[], name: string): string[] {
  if (values.length < 2) return values;
  if (!isAddressField(name)) return [values.join('')];
  return [[...values.slice(0, -1).map(trimAsciiEnd), values.at(-1)].join(',\n')];
}

function formatted({ formatfield, fieldType }: Layout, value: string, { size = 0 }: MhlMessage): string {
  if (!formatfield) return value;
  const run = (text: string, error?: string) =>
    formatfield.run({
      component: (name) => (name === 'text' ? text : name === 'error' ? error : undefined),
      width: FIELD_WIDTH,
      size,
    });
  if (fieldType !== 'address') return `${run(value.replace(/\n$/, '')).replace(/\n$/, '')}\n`;
  const lines = readAddresses(value).map((entry) => run(entry.text, isBadAddress(entry) ? entry.reason : undefined));
  const text = `${lines
    .filter((line) => line !== '')
    .map((line) => line.replace(/\n$/, ''))
    .join(',\n')}\n`;
  checkOutputLimit(text.length);
  return text;
}

/** `fieldName` follows the label of the extras. */
interface Labels {
  label: string | undefined;
  fieldName?: string;
}

function labelWidth(label: string | undefined): number {
  return label === undefined ? 0 : encodeLossless(label).length + 2;
}

function putComponent(page: Page, layout: Layout, width: number, { label, fieldName }: Labels, text: string): void {
  const { offset = 0, compwidth = -1 } = layout;
  const labels = [label, fieldName].filter((each) => each !== undefined);
  const spare = width - offset - encodeLossless(text).length - labelWidth(label);
  page.indent = offset + (layout.center ? Math.trunc(spare / 2) : 0);
  for (const each of labels) {
    checkOutputLimit(compwidth);
    page.put(`${cased(layout, each)}: ${' '.repeat(Math.max(0, compwidth - labelWidth(each)))}`);
  }
  const hanging = labels.length === 0 ? 0 : compwidth >= 0 ? compwidth : labelWidth(labels.at(-1));
  for (const [index, { line, end }] of linesOf(layout, text).entries()) {
    if (index > 0) page.indent = offset + hanging;
    page.put(line + end);
  }
}

/** An empty line gets the prefix without its trailing space, unless, as in nmh, it is the body's first. */
function putBody(page: Page, layout: Layout, label: string, { text, isFirst, isLast }: BodyPiece): void {
  const prefix = cased(layout, label);
  for (const [index, { line, end }] of linesOf(isLast ? layout : { ...layout, newline: true }, text).entries()) {
    const isBare = line === '' && (index > 0 || !isFirst || layout.rtrim);
    page.indent = layout.offset ?? 0;
    page.put((isBare ? trimAsciiEnd(prefix) : prefix) + line + end);
  }
}

function cased({ uppercase }: Layout, text: string): string {
  return uppercase ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text;
}

function linesOf(layout: Layout, text: string): { line: string; end: string }[] {
  const isEnded = text.endsWith('\n');
  const content = cased(layout, isEnded ? text.slice(0, -1) : text);
  // Addresses keep their lines even when compressed.
  const lines = layout.compress && layout.fieldType !== 'address' ? [content] : content.split('\n');
  return lines.map((written, index) => {
    const spaced = layout.compress ? written.replace(/[\t-\r ]+/g, ' ') : written;
    const line = layout.leftadjust || layout.compress ? spaced.replace(/^[ \t]+/, '') : spaced;
    const hasEnd = index < lines.length - 1 || (isEnded && layout.newline !== false);
    return { line: layout.rtrim ? trimAsciiEnd(line) : line, end: hasEnd ? '\n' : '' };
  });
}

interface BodyPiece {
  text: string;
  isFirst: boolean;
  isLast: boolean;
}

/** Whole lines, so that a body of any size is laid out without being held in memory. */
function* bodyPieces(body: ByteSource): Generator<BodyPiece> {
  for (let at = 0, length = PIECE_BYTES; at < body.size; ) {
    const bytes = body.read(at, at + length);
    const end = bytes.length < length || at + length >= body.size ? bytes.length : bytes.lastIndexOf(0x0a) + 1;
    if (bytes.length === 0) return;
    if (end > 0)
      yield {
        isFirst: at === 0,
        text: disarmControls(decodeLossless(bytes.subarray(0, end))),
        isLast: at + end >= body.size,
      };
    length = end > 0 ? PIECE_BYTES : length * 4;
    at += end;
  }
}
