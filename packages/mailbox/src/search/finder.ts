import { firstBytes } from '@mailhouse/core/message/byte-source';
import type { Expression } from '@mailhouse/core/pick/expression';
import { excerptOf } from '@mailhouse/core/search/matches';
import { parseSearch } from '@mailhouse/core/search/parse-search';
import { type Phrase, wantedPhrases } from '@mailhouse/core/search/query';
import { searchedText } from '@mailhouse/core/search/searched-text';
import type { Row } from '@mailhouse/core/sync/feed';
import { giveWay } from '@mailhouse/store/slices';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { Page } from '../lists/page.ts';
import type { Mailbox } from '../mailbox.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { rowOf } from '../sync/changes.ts';
import { filterHits, HitFinder } from './hits.ts';
import { PickScan } from './pick-scan.ts';

/** An excerpt comes from the start of a message: a page of them has to be quick. */
const EXCERPTED_BYTES = 64 * 1024;
const EXCERPTED_FILE_BYTES = 1024 * 1024;
/** `-after yesterday` changes its meaning. */
const REMEMBERED_SECONDS = 600;

/** What the pages of one search share. */
interface Remembered {
  text: string;
  since: number;
  excerpts: Map<number, string | undefined>;
  scan?: PickScan;
}

/** Search of all folders. */
export class Finder {
  #last: Remembered | undefined;

  readonly #hits: HitFinder;

  constructor(private readonly parts: MailboxParts) {
    this.#hits = new HitFinder(parts.owner.layout);
  }

  async find({ query: text, timeZone, offset, count, locate }: Parameters<Mailbox['search']>[0]): Promise<Page> {
    const { index, owner } = this.parts;
    const now = Math.floor(Date.now() / 1000);
    const { query, pick, problem } = parseSearch(text, { now, timeZone });
    const { remembered, candidates } = await index.use(async (mirror) => {
      await mirror.update('events');
      // Enough for mail that has just come.
      mirror.work(owner.layout.inbox);
      const remembered = this.#remember(text, now, pick);
      return { remembered, candidates: pick ? this.#hits.find(mirror, query).contents : [] };
    });
    const { scan, excerpts } = remembered;
    await scan?.advance(index, candidates);

    return index.use(async (mirror) => {
      let hits = this.#hits.find(mirror, query);
      let unread = mirror.contents.pendingCount;
      if (scan) {
        unread = hits.contents.filter((id) => !scan.verdicts.has(id)).length;
        hits = filterHits(hits, (id) => scan.verdicts.get(id) === true);
      }
      const phrases = wantedPhrases(query).filter(
        ({ fields }) => fields.includes('body') || fields.includes('filename'),
      );
      const items: Page['items'] = [];
      for (const rowid of hits.rowids.slice(offset, offset + count)) {
        const entry = mirror.messages.withRowid(rowid);
        if (!entry) continue;
        const row = rowOf(mirror, owner, entry);
        if (!excerpts.has(entry.content)) excerpts.set(entry.content, excerptFor(mirror, entry.content, row, phrases));
        items.push({ rows: [row], excerpt: excerpts.get(entry.content) });
        await giveWay();
      }
      const sought = locate && mirror.messages.withKey(locate);
      const at = sought ? hits.rowids.indexOf(mirror.messages.rowidOf(sought)) : -1;
      const located = sought && at >= 0 ? { index: at, row: rowOf(mirror, owner, sought) } : undefined;
      return { total: hits.rowids.length, items, located, remaining: unread + mirror.backlogSize, problem };
    });
  }

  #remember(text: string, now: number, pick: Expression | undefined): Remembered {
    const last = this.#last;
    if (last?.text === text && now - last.since < REMEMBERED_SECONDS) return last;
    this.#last = { text, since: now, excerpts: new Map(), scan: pick && new PickScan(pick) };
    return this.#last;
  }
}

/** Undefined where the row's own snippet will do. */
function excerptFor({ contents }: TreeMirror, content: number, row: Row, phrases: Phrase[]): string | undefined {
  if (phrases.length === 0) return undefined;
  const ofSnippet = excerptOf(row.snippet, phrases);
  if (ofSnippet) return ofSnippet;
  return contents.read(content, (file) => {
    const { body, filename } = searchedText(firstBytes(file, EXCERPTED_FILE_BYTES), EXCERPTED_BYTES);
    return excerptOf(body, phrases) ?? excerptOf(filename, phrases);
  });
}
