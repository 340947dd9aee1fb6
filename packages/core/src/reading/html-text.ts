import { readTags, type TagHandler } from './html-tags.ts';

const words = (list: string) => new Set(list.split(' '));
const UNSEEN = words('script style title template');
const PARAGRAPHS = words('p h1 h2 h3 h4 h5 h6 blockquote pre table ul ol dl hr');
const LINES = words('div tr li dt dd section article header footer address center form figure caption');
/** Deeper quotes get no more marks, or nesting alone could make the text grow as its square. */
const MAX_QUOTE_MARKS = 16;

/** Collects lines, folding white space and breaks as a browser does. */
class TextWriter {
  quoteDepth = 0;
  private readonly lines: string[] = [];
  private line = '';
  private lineDepth = 0;
  private pendingBreaks = 0;
  private pendingSpace = false;

  /** At least `count` line ends before the next text. */
  ensureBreaks(count: number): void {
    this.pendingBreaks = Math.max(this.pendingBreaks, count);
  }

  addBreak(): void {
    this.pendingBreaks = Math.min(this.pendingBreaks + 1, 2);
  }

  flow(text: string): void {
    const spaced = text.replace(/[ \t\r\n\f]{2,}|[\t\r\n\f]/g, ' ');
    const [startsWithSpace, endsInSpace] = [spaced.startsWith(' '), spaced.endsWith(' ')];
    const words = spaced.slice(Number(startsWithSpace), endsInSpace ? -1 : undefined);
    this.pendingSpace ||= startsWithSpace;
    if (words !== '') this.write(words);
    this.pendingSpace ||= endsInSpace;
  }

  write(text: string): void {
    if (this.pendingBreaks > 0 && this.line !== '') {
      this.endLine();
      if (this.pendingBreaks > 1) this.lines.push(this.marks(Math.min(this.lineDepth, this.quoteDepth)).trimEnd());
    }
    if (this.line === '') this.lineDepth = this.quoteDepth;
    else if (this.pendingSpace) this.line += ' ';
    this.line += text;
    this.pendingBreaks = 0;
    this.pendingSpace = false;
  }

  finish(): string {
    if (this.line !== '') this.endLine();
    return this.lines.map((line) => `${line}\n`).join('');
  }

  private marks(depth: number): string {
    return depth > 0 ? `${'>'.repeat(Math.min(depth, MAX_QUOTE_MARKS))} ` : '';
  }

  private endLine(): void {
    this.lines.push((this.marks(this.lineDepth) + this.line.replaceAll('\u00a0', ' ')).trimEnd());
    this.line = '';
  }
}

interface Options {
  links: boolean;
  /** Each tag, entity and line of preformatted text takes a piece. The text ends where they do. */
  budget?: { pieces: number; isCut: boolean };
}

/** What a reader sees of an HTML body, as plain text. With `links`, a target follows a link that does not show it. */
export function htmlToText(html: string, { links, budget = { pieces: Infinity, isCut: false } }: Options): string {
  const writer = new TextWriter();
  let unseenDepth = 0;
  let preDepth = 0;
  let link: { target: string; text: string } | undefined;

  const crossEdge = (name: string, step: 1 | -1) => {
    budget.pieces--;
    if (UNSEEN.has(name)) unseenDepth = Math.max(unseenDepth + step, 0);
    else if (PARAGRAPHS.has(name)) writer.ensureBreaks(2);
    else if (LINES.has(name)) writer.ensureBreaks(1);
    else if (name === 'td' || name === 'th') writer.flow(' ');
    else if (name === 'br') writer.addBreak();
    if (name === 'pre') preDepth = Math.max(preDepth + step, 0);
    if (name === 'blockquote') writer.quoteDepth = Math.max(writer.quoteDepth + step, 0);
  };

  const handler: TagHandler = {
    open(name, href) {
      crossEdge(name, 1);
      if (name === 'li') writer.flow('* ');
      else if (name === 'a' && links && /^https?:/i.test(href)) link = { target: href, text: '' };
    },
    close(name) {
      crossEdge(name, -1);
      if (name !== 'a' || !link) return;
      const shown = link.text.trim();
      if (shown !== '' && !link.target.includes(shown)) writer.flow(` <${link.target}>`);
      link = undefined;
    },
    text(text) {
      budget.pieces--;
      if (unseenDepth > 0) return;
      if (link) link.text += text;
      if (preDepth === 0) return writer.flow(text);
      for (const [index, line] of text.split('\n').entries()) {
        budget.pieces--;
        if (index > 0) writer.addBreak();
        if (line !== '') writer.write(line);
      }
    },
  };
  if (!readTags(html, handler, () => budget.pieces > 0)) budget.isCut = true;
  return writer.finish();
}
