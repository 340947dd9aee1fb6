import { Observable } from '../../platform/state/observable.ts';
import type { ListItems } from '../../replica/lists/list-items.ts';

/** The list on the screen. Search results and a sorted folder have rows that the replica does not hold. */
export const shownList = new Observable<ListItems | undefined>(undefined);
