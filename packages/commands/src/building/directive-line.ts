import { MailhouseError } from '@mailhouse/core/errors';
import { type Parameter, parseParameterized } from '@mailhouse/core/mime/parameters';
import type { Label } from '@mailhouse/core/mime-writer/entity';

const ENCODINGS = new Map(Object.entries({ '8bit': '8bit', qp: 'quoted-printable', b64: 'base64' } as const));
const TYPE = /^[\w!#$%&'+.^`~-]+\/[\w!#$%&'+.^`~-]+/;
const PARAMETER = /^;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;()<>[\]{}"]+))/;

/** Reads the line of a directive from left to right. */
export class DirectiveLine {
  /** What is yet to be read. */
  rest: string;

  constructor(text: string) {
    this.rest = text.trim();
  }

  /** `type/subtype; name=value (comment)`, and the rest of a label. */
  typedLabel(): Label {
    const [type] = this.take(TYPE) ?? [];
    if (!type) throw new MailhouseError('invalid', 'no type/subtype; to start a line with "#", write "##"');
    const parameters = this.parameters();
    const comment = this.take(/^\(([^()]*)\)/)?.[1];
    return { ...this.label(type.toLowerCase()), parameters, comment };
  }

  /** `<id> [description] {disposition} *encoding`, each of which is optional. */
  label(type: string): Label {
    const id = this.enclosed('<', '>');
    const description = this.enclosed('[', ']');
    const disposition = this.enclosed('{', '}');
    const word = this.take(/^\*(\S*)/)?.[1];
    const encoding = word === undefined ? undefined : ENCODINGS.get(word.toLowerCase());
    if (word !== undefined && !encoding) throw new MailhouseError('invalid', `invalid CTE specification: "${word}"`);
    return {
      type,
      parameters: [],
      id: id === '' ? false : id,
      description,
      disposition: disposition ? parseParameterized(disposition) : undefined,
      encoding,
    };
  }

  /** Those of an external content, the first of which has no semicolon before it. */
  accessParameters(): Parameter[] {
    this.rest = `;${this.rest}`;
    const parameters = this.parameters();
    this.expectEnd();
    return parameters;
  }

  expectEnd(): void {
    if (this.rest !== '') throw new MailhouseError('invalid', `extraneous information "${this.rest}"`);
  }

  private parameters(): Parameter[] {
    const parameters: Parameter[] = [];
    for (let match = this.take(PARAMETER); match; match = this.take(PARAMETER)) {
      const [, name = '', quoted, bare = ''] = match;
      parameters.push({ name: name.toLowerCase(), value: quoted?.replace(/\\(.)/g, '$1') ?? bare });
    }
    this.take(/^;$/);
    if (this.rest.startsWith(';')) throw new MailhouseError('invalid', `bad parameter "${this.rest}"`);
    return parameters;
  }

  private enclosed(open: string, close: string): string | undefined {
    if (!this.rest.startsWith(open)) return undefined;
    const end = this.rest.indexOf(close);
    if (end < 0) throw new MailhouseError('invalid', `"${open}" has no "${close}"`);
    const text = this.rest.slice(1, end).trim();
    this.rest = this.rest.slice(end + 1).trimStart();
    return text;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length).trimStart();
    return match;
  }
}
