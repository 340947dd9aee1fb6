import type { Host, Refile } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import type { Layout } from '@mailhouse/core/sync/feed';
import { concatBytes } from '@mailhouse/core/text/lossless';
import type { DeviceContext, Tree } from '@mailhouse/store/tree';
import { fileKeyAt, type Place } from '../index/examine.ts';
import { layoutOf, openConfinedTree } from '../opening/owner.ts';
import { confinedHost, withBrowserProfile } from './confined-host.ts';
import type { Job, JobResult, Seen } from './job.ts';
import { SourceInView } from './source-in-view.ts';
import { Transcript } from './transcript.ts';

export const DRAFT_BYTES = 1024 * 1024;

/** Each costs a read, and goes to the browser. */
const MOST_UNDONE = 5000;

/** Ends a command that asks something. It is run again with the answer. */
export class Question extends Error {}

/** The state that the commands of one line share. */
export class LineRun {
  readonly transcript = new Transcript();
  readonly outcome: Pick<JobResult, 'moved' | 'opens' | 'draft' | 'filed'> = {};
  readonly device: DeviceContext;
  readonly layout: Layout;
  readonly source: SourceInView | undefined;
  /** What the latest command named. */
  selection: Place[] = [];
  /** The start of the draft that it made. */
  draft: Uint8Array | undefined;
  readonly #tree: Tree;
  #refiles = 0;

  constructor(readonly job: Job) {
    const { mount, folder, stack, cur } = job;
    this.source = job.inView && new SourceInView(job.inView);
    const entries = new Map([['Current-Folder', folder]]);
    if (stack.length > 0) entries.set('Folder-Stack', stack.join(' '));
    this.device = { entries, cur: new Map(cur.map((each) => [each.folder, each.number])) };
    this.#tree = { ...openConfinedTree(mount), device: this.device };
    this.layout = layoutOf(this.#tree, mount);
  }

  /** The message that is at a place now. */
  seenAt({ folder, number }: Place): Seen | undefined {
    const key = fileKeyAt(this.#tree, { folder, number });
    return key === undefined ? undefined : { folder, number, key };
  }

  hostFor(name: string): Host {
    const { transcript, job } = this;
    let prompt: string | undefined;
    return confinedHost({
      tree: name === 'mhparam' ? this.#tree : withBrowserProfile(this.#tree, this.layout.assumed),
      address: job.mount.address,
      // Into a pipe, a pick that fails prints a 0. To a terminal, show would start a pager.
      isTerminal: (stream) => stream === 'input' || name === 'pick',
      writeError: (text) => transcript.writeError(text),
      write(data) {
        prompt = typeof data === 'string' && /^(?:Create|Remove|Reply to) .*\? $/.test(data) ? data.trim() : undefined;
        if (prompt === undefined) transcript.write(data);
      },
      readLine() {
        if (prompt === undefined) return undefined;
        if (!Object.hasOwn(job.answers, prompt)) throw new Question(prompt);
        return job.answers[prompt] ? 'yes' : 'no';
      },
      frontEnd: {
        selected: (folder, numbers) => this.#select(folder, numbers),
        refiled: (refile) => this.noteRefile(refile),
        listing: (folder, number) => transcript.listing(this.seenAt({ folder, number })),
        drafted: (content) => this.#takeDraft(content),
      },
    });
  }

  /** Call while the folders are still locked. A line with several refiles can't be taken back as one. */
  noteRefile({ from, to, isLink, messages, leftSequences = new Map() }: Refile): void {
    const others = to.filter((folder) => folder !== from);
    const isUndoable = ++this.#refiles === 1 && others.length > 0 && messages.length * others.length <= MOST_UNDONE;
    const sequences = [...leftSequences].filter(([name]) => isSequenceName(name));
    if (!isUndoable) return void delete this.outcome.filed;
    this.outcome.filed = {
      from,
      to: others,
      isLink: isLink || others.length < to.length,
      messages: messages.map((message) => ({
        number: message.number,
        sequences: sequences.flatMap(([name, members]) => (members.has(message.number) ? name : [])),
        copies: others.flatMap((folder) => this.seenAt({ folder, number: message.to[to.indexOf(folder)] ?? 0 }) ?? []),
      })),
    };
  }

  #select(folder: string, numbers: readonly number[]): void {
    this.source?.check(folder, numbers);
    const named = new Set(numbers);
    for (const { key, fileKey, ...place } of [...this.job.shown, ...this.job.cur]) {
      if (key === undefined || place.folder !== folder || !named.has(place.number)) continue;
      if (fileKey !== undefined && this.seenAt(place)?.key === fileKey) continue;
      this.outcome.moved = { ...place, key };
      throw new MailhouseError('refused', `${place.number} in +${folder} is no longer the message that you saw there`);
    }
    this.selection = numbers.map((number) => ({ folder, number }));
  }

  #takeDraft(content: Iterable<Uint8Array>): void {
    const chunks: Uint8Array[] = [];
    let length = 0;
    for (const chunk of content) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > DRAFT_BYTES) break;
    }
    this.draft = concatBytes(chunks);
  }
}
