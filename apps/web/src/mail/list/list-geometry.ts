import { countWhile } from '../../replica/lists/held-lines.ts';
import type { Heading } from './day-headings.ts';

export const HEADING_HEIGHT = 28;

/** Where the lines of a list lie, in pixels. They are all of one height, with headings between some. */
export class ListGeometry {
  constructor(
    readonly length: number,
    readonly rowHeight: number,
    readonly headings: readonly Heading[],
  ) {}

  get height(): number {
    return this.topOf(this.length);
  }

  topOf(line: number): number {
    return line * this.rowHeight + countWhile(this.headings, ({ index }) => index <= line) * HEADING_HEIGHT;
  }

  /** With its heading, if it has one. */
  startOf(line: number): number {
    return line === 0 ? 0 : this.topOf(line - 1) + this.rowHeight;
  }

  lineAt(top: number): number {
    const above = countWhile(this.headings, ({ index }) => this.startOf(index) <= top);
    const line = Math.floor((top - above * HEADING_HEIGHT) / this.rowHeight);
    return Math.max(line, this.headings[above - 1]?.index ?? 0);
  }
}
