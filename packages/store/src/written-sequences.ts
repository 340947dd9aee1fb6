import { joinLines } from '@mailhouse/core/profile/components';
import { RangeList } from '@mailhouse/core/sequences/range-list';
import { namesMessages, parseSequence, sequenceLines } from '@mailhouse/core/sequences/sequence-file';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { knownSequenceNames } from './folder.ts';
import { decodeTextFile } from './text-file.ts';
import type { Tree } from './tree.ts';

/** A sequence file by itself. With no listing to hold them against, its numbers need not be messages. */
export class WrittenSequences {
  static readonly NONE = new WrittenSequences(new Uint8Array(), new Map(), []);

  private constructor(
    readonly bytes: Uint8Array,
    /** In file order, `cur` among them. */
    readonly lists: ReadonlyMap<string, RangeList>,
    private readonly foreignLines: readonly string[],
  ) {}

  /** What the file says now that it holds `bytes`. What is the same as before is not parsed again. */
  reread(tree: Tree, bytes: Uint8Array): WrittenSequences {
    if (bytes === this.bytes || Buffer.compare(bytes, this.bytes) === 0) return this;
    const lists = new Map<string, RangeList>();
    const foreignLines: string[] = [];
    for (const { text, component } of sequenceLines(decodeTextFile(bytes), knownSequenceNames(tree))) {
      if (!component || !namesMessages(component.value)) {
        foreignLines.push(text.trimEnd());
        continue;
      }
      const { name, value } = component;
      const known = this.lists.get(name);
      if (name === 'cur') lists.set(name, RangeList.of(parseSequence(name, value, [])));
      else lists.set(name, known?.text === value ? known : RangeList.parse(value));
    }
    return new WrittenSequences(bytes, lists, foreignLines);
  }

  /** The file with these lists in place of their namesakes, laid out as `formatSequenceFile` does. */
  with(changed: ReadonlyMap<string, RangeList>): WrittenSequences {
    const all = new Map([['cur', RangeList.EMPTY], ...this.lists, ...changed]);
    const lists = [...all].filter(([, list]) => list.text);
    const lines = [...lists.map(([name, list]) => `${name}: ${list.text}`), ...this.foreignLines];
    const bytes = encodeLossless(joinLines(lines.map((line) => `${line}\n`)));
    return new WrittenSequences(bytes, new Map(lists), this.foreignLines);
  }
}
