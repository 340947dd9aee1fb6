import { MailhouseError } from '@mailhouse/core/errors';
import type { Reference } from '@mailhouse/core/sync/operation';
import { giveWay } from '@mailhouse/store/slices';
import type { Place } from '../index/examine.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { attachmentIds, attachmentsOf, keptAt, markKept, removeAttachment } from './attachment-files.ts';

const DAY_MS = 24 * 3600 * 1000;
/** A device may have uploaded it, and gone offline before it could save the draft. */
const UNNAMED_KEPT_MS = 30 * DAY_MS;
const KEPT_WHEN_FULL_MS = DAY_MS;
const EVERY_MS = 3600 * 1000;
/** The index has to know where every draft is. A longer backlog than this is waited for. */
const SHORT_BACKLOG = 200;
const BACKLOG_WAIT_MS = 1000;

/** Takes off the disk the attachments that no draft names, in whichever folder it lies. */
export class AttachmentSweep {
  /** When each lost a draft for good. It goes at once, unless another draft has it. */
  readonly #released = new Map<string, number>();
  /** What each file named when it was last read, by its stamp. */
  #known = new Map<string, string[]>();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(private readonly parts: Pick<MailboxParts, 'tree' | 'index' | 'locator' | 'owner' | 'logFault'>) {
    this.#sweepIn(0);
  }

  #sweepIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    if (!this.#isStopped) this.#timer = setTimeout(() => this.#sweep(UNNAMED_KEPT_MS), milliseconds).unref();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  /** Runs `remove`, which deletes these messages for good, and then lets their attachments follow. */
  async afterRemoving<T>(messages: readonly Reference[], remove: () => Promise<T>): Promise<T> {
    const { tree, locator, owner } = this.parts;
    const ids: string[] = [];
    for (const entry of attachmentIds(tree).length > 0 ? (await locator.findAll(messages)).values() : []) {
      if (entry && (entry.messageId === null || [owner.layout.drafts, owner.layout.trash].includes(entry.folder))) {
        ids.push(...(attachmentsOf(tree, entry) ?? []));
      }
      await giveWay();
    }
    const time = Date.now();
    const result = await remove();
    await this.release(ids, time);
    return result;
  }

  /** Removes them, unless a draft has them or is saved with them after `time`. */
  async release(ids: readonly string[], time = Date.now()): Promise<void> {
    for (const id of ids) this.#released.set(id, time);
    if (ids.length > 0) await this.#sweep(UNNAMED_KEPT_MS);
  }

  /** Another device may still have these in its copy of the draft, so they go only when their room is needed. */
  detached(ids: readonly string[]): void {
    markKept(this.parts.tree, ids, Date.now() - KEPT_WHEN_FULL_MS);
  }

  /** For a mailbox that is full. Returns whether anything went. */
  clear(): Promise<boolean> {
    return this.#sweep(KEPT_WHEN_FULL_MS);
  }

  /** Never fails: whatever asked for it has been done, and the next sweep tries again. */
  async #sweep(keptMs: number): Promise<boolean> {
    const { tree, index, owner, logFault } = this.parts;
    const isSpare = (id: string) => keptAt(tree, id) <= Math.max(Date.now() - keptMs, this.#released.get(id) ?? 0);
    this.#sweepIn(EVERY_MS);
    try {
      const spare = attachmentIds(tree).filter(isSpare);
      if (spare.length === 0) return false;
      return await index.use(async (mirror) => {
        await mirror.update('stamps');
        for (; mirror.hasBacklog && mirror.backlogSize <= SHORT_BACKLOG; await giveWay())
          mirror.work(owner.layout.drafts);
        const named = mirror.hasBacklog ? undefined : await this.#allNamed(mirror);
        if (!named) {
          this.#sweepIn(BACKLOG_WAIT_MS);
          return false;
        }
        // A save that has begun since has marked its attachments as kept.
        const orphans = spare.filter((id) => !named.has(id) && isSpare(id));
        for (const id of orphans) removeAttachment(tree, id);
        for (const id of spare) this.#released.delete(id);
        return orphans.length > 0;
      });
    } catch (error) {
      if (!this.#isStopped && !(error instanceof MailhouseError)) logFault(error);
      return false;
    }
  }

  /** Undefined if a file has moved meanwhile. In other folders than these two, a draft has no Message-ID. */
  async #allNamed({ file }: TreeMirror): Promise<Set<string> | undefined> {
    const { layout } = this.parts.owner;
    const columns = 'SELECT folder, number, stamp FROM message WHERE';
    const drafts = file.list<Place & { stamp: string }>(
      ['folder', 'number', 'stamp'],
      `${columns} folder IN (?, ?) UNION ALL ${columns} messageId IS NULL`,
      layout.drafts,
      layout.trash,
    );
    const known = new Map<string, string[]>();
    for (const draft of drafts) {
      const ids = this.#known.get(draft.stamp) ?? attachmentsOf(this.parts.tree, draft);
      if (!ids) return undefined;
      known.set(draft.stamp, ids);
      await giveWay();
    }
    this.#known = known;
    return new Set([...known.values()].flat());
  }
}
