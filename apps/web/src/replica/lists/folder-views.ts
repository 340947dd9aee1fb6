import { FolderView, type Surroundings } from './folder-view.ts';
import type { Arrangement } from './held-lines.ts';

const KEPT = 4;

/** The lists that were shown last, so that going back to one sorts nothing. */
export class FolderViews {
  /** The last used comes last. */
  readonly #views = new Map<string, FolderView>();

  constructor(private readonly surroundings: Surroundings) {}

  of(folder: string, { sort, isAscending, isGrouped }: Arrangement): FolderView {
    const name = JSON.stringify([folder, sort, isAscending, isGrouped]);
    const view = this.#views.get(name) ?? new FolderView(folder, { sort, isAscending, isGrouped }, this.surroundings);
    this.#views.delete(name);
    this.#views.set(name, view);
    for (const old of [...this.#views.keys()].slice(0, -KEPT)) this.#views.delete(old);
    return view;
  }
}
