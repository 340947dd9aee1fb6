import 'fake-indexeddb/auto';
import { Replica } from '../../apps/web/src/replica/replica.ts';
import { ReplicaStore } from '../../apps/web/src/replica/replica-store.ts';
import type { Dice } from './dice.fixture.ts';

/** Carries a request to the server, some time or never. */
export type Wire = (method: 'pull' | 'push', input: unknown) => Promise<never>;

/** A tab: the app's replica over its device's IndexedDB. Turns are not kept, as if every tab had stolen the lock. */
export class Tab {
  replica: Replica;
  readonly reports: string[] = [];
  #page = { changed: () => {} };

  constructor(
    private readonly device: string,
    private readonly wire: Wire,
    private readonly siblings: Tab[] = [],
    private readonly depth = Number.POSITIVE_INFINITY,
  ) {
    siblings.push(this);
    this.load();
  }

  /** What was in memory is lost, and the old page never hears from the server again. */
  load() {
    const page = { changed: () => {} };
    this.#page = page;
    const never = new Promise<never>(() => {});
    const send = (method) => (input) =>
      this.#page === page ? this.wire(method, input).finally(() => this.#page === page || never) : never;
    this.replica = new Replica({
      feed: { pull: send('pull'), push: send('push'), explain: (error) => ({ message: `${error}`, cause: 'network' }) },
      store: new ReplicaStore(this.device),
      tabs: {
        inTurn: (work) => work(),
        announce: () => {
          for (const other of this.siblings) if (other !== this) other.#page.changed();
        },
        listen: (changed) => Object.assign(page, { changed }),
      },
      depthOf: () => this.depth,
      report: (problem) => this.reports.push(problem),
    });
    this.replica.wake();
  }

  close() {
    this.#page = { changed: () => {} };
  }

  /** Something that a user might do with what the tab shows, and the subjects of the messages that it is meant for. */
  choose(dice: Dice) {
    const state = this.replica.snapshot.get().mail;
    if (!state) return undefined;
    const all = [...state.listings.values()].flatMap(({ rows }) => [...rows.values()]);
    const rows = [...new Map([dice.pick(all), dice.pick(all)].map((row) => [row?.subject, row])).values()].slice(
      dice.below(2),
    );
    const [folder, to] = [dice.pick([...state.folders.keys()]), dice.pick(['inbox', 'trash', 'a', 'b', 'a/c'])];
    const onRows = (operation, some = rows) => {
      const messages = some.flatMap((row) =>
        row ? { key: row.key, folder: row.folder, number: row.number, epoch: row.epoch, fileId: row.fileId } : [],
      );
      return messages.length > 0
        ? { operation: { ...operation, messages }, meant: some.map((row) => row.subject) }
        : undefined;
    };
    const onFolder = (operation) => ({ operation: { folder, ...operation }, meant: [] });
    const sequence = [dice.pick(['unseen', 'flagged'])];
    return dice.weighted([
      [3, () => onRows({ type: 'mark', add: sequence, remove: [] })],
      [2, () => onRows({ type: 'mark', add: [], remove: sequence })],
      [6, () => onRows({ type: 'refile', to })],
      [
        2,
        () =>
          onRows(
            { type: 'refile', to, link: true },
            all.filter(({ subject }) => subject.startsWith('copied')).slice(0, 1),
          ),
      ],
      [2, () => onRows({ type: 'remove' })],
      [1, () => onFolder({ type: 'make-folder', folder: to })],
      [1, () => onFolder({ type: 'rename-folder', to })],
      [1, () => onFolder({ type: 'remove-folder' })],
      [1, () => onFolder({ type: 'pack-folder' })],
    ]);
  }
}
