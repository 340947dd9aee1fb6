import type { MenuPlace } from '../../controls/menu-place.ts';
import { Observable } from '../../platform/state/observable.ts';

/** The folder whose context menu is open. */
export const folderMenu = new Observable<{ folder: string; place: MenuPlace } | undefined>(undefined);

/** The dialog that asks for a name: that of a new folder, unless one is `renamed`. */
export const nameQuestion = new Observable<{ renamed?: string } | undefined>(undefined);
