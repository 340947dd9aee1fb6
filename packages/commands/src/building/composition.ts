import { MailhouseError, SourceError } from '@mailhouse/core/errors';
import { limits, theLimit } from '@mailhouse/core/limits';
import type { Entity, Label } from '@mailhouse/core/mime-writer/entity';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { DirectiveLine } from './directive-line.ts';
import type { PartSources } from './part-sources.ts';

const TOGGLE = /^#(on|off|pop)\s*$/;

interface CompositionPlace {
  file: string;
  /** The number of the body's first line. */
  firstLine: number;
}

/** Reads the body of a composition file (mhbuild(1)) into parts. */
export class Composition {
  private readonly lines: string[];
  private at = 0;
  /** Whether directives count, with the states that `#pop` returns to. */
  private readonly states: boolean[];

  constructor(
    body: string,
    private readonly place: CompositionPlace,
    private readonly sources: PartSources,
    hasDirectives: boolean,
  ) {
    this.lines = body.replaceAll('\r\n', '\n').match(/[^\n]*\n|[^\n]+/g) ?? [];
    this.states = [hasDirectives];
  }

  async parts(depth = 0): Promise<Entity[]> {
    const parts: Entity[] = [];
    for (let line = this.peek(); line !== undefined; line = this.peek()) {
      if (!this.isDirective(line)) {
        const text = this.text({ type: 'text/plain', parameters: [], description: this.description() });
        if (text) parts.push(text);
        continue;
      }
      const position = { file: this.place.file, line: this.place.firstLine + this.at };
      const directive = this.continuedLine().slice(1).trim();
      try {
        if (/^end$/i.test(directive)) {
          if (depth > 0) return parts;
          throw new MailhouseError('invalid', '#end without #begin');
        }
        if (directive !== '') parts.push(await this.directive(directive, depth));
      } catch (error) {
        if (error instanceof SourceError || !(error instanceof MailhouseError)) throw error;
        throw new SourceError(position, error.message);
      }
    }
    if (depth > 0) this.sources.session.warn('premature end-of-file, missing #end, continuing...');
    return parts;
  }

  /** The next line, after any that only turn directives on or off. */
  private peek(): string | undefined {
    for (; ; this.at++) {
      const word = TOGGLE.exec(this.lines[this.at] ?? '')?.[1];
      if (!word) return this.lines[this.at];
      if (word !== 'pop') this.states.push(word === 'on');
      else if (this.states.length > 1) this.states.pop();
    }
  }

  private isDirective(line: string): boolean {
    return this.states.at(-1) === true && /^#(?!#)/.test(line);
  }

  private continuedLine(): string {
    let text = this.lines[this.at++] ?? '';
    while (text.endsWith('\\\n')) text = text.slice(0, -2) + (this.lines[this.at++] ?? '');
    return text;
  }

  private description(): string | undefined {
    const [, text] = /^Content-Description:(.*)\n/i.exec(this.lines[this.at] ?? '') ?? [];
    if (text === undefined || this.lines[this.at + 1] !== '\n' || !this.states.at(-1)) return undefined;
    this.at += 2;
    return text.trim();
  }

  /** The lines up to the next directive. Empty lines alone make no part. */
  private text(label: Label): Entity | undefined {
    let text = '';
    for (let line = this.peek(); line !== undefined && !this.isDirective(line); line = this.peek()) {
      text += this.states.at(-1) ? line.replace(/^##/, '#') : line;
      this.at++;
    }
    return /^\n*$/.test(text)
      ? undefined
      : { ...label, content: [encodeLossless(text.endsWith('\n') ? text : `${text}\n`)] };
  }

  private async directive(text: string, depth: number): Promise<Entity> {
    const [, mark = '', rest = ''] = /^([<@]|(?:begin|forw)(?![^\s<[{])|)(.*)$/is.exec(text) ?? [];
    const line = new DirectiveLine(rest);
    if (mark.toLowerCase() === 'begin') return this.multipart(line, depth + 1);
    if (mark.toLowerCase() === 'forw') return this.sources.forwarded(line.label('message/rfc822'), wordsOf(line.rest));
    const label = line.typedLabel();
    if (mark === '@') return external(label, line);
    if (/^(?:multipart|message)\//.test(label.type)) {
      const other = label.type.startsWith('message') ? '#forw [+folder] [msgs]' : '#begin ... #end';
      throw new MailhouseError('invalid', `use "${other}" instead of "#${label.type}"`);
    }
    if (mark === '') return this.sources.composed(label, line.rest);
    line.expectEnd();
    return this.text(label) ?? { ...label, content: [] };
  }

  private async multipart(line: DirectiveLine, depth: number): Promise<Entity> {
    if (depth > limits.mimeDepth)
      throw new MailhouseError('limit', `parts are nested deeper than ${theLimit('mimeDepth')}`);
    const label = line.label('');
    if (!/^[\w.+-]*$/.test(line.rest)) line.expectEnd();
    const parts = await this.parts(depth);
    if (parts.length === 0) throw new MailhouseError('invalid', 'empty "#begin ... #end" sequence');
    return { ...label, type: `multipart/${line.rest.toLowerCase() || 'mixed'}`, parts };
  }
}

function external(label: Label, line: DirectiveLine): Entity {
  const parameters = line.accessParameters();
  if (!parameters.some(({ name }) => name === 'access-type')) throw new MailhouseError('invalid', 'no access-type');
  const body = parameters.find(({ name }) => name === 'body')?.value ?? '';
  return { ...label, access: parameters.filter(({ name }) => name !== 'body'), body };
}
