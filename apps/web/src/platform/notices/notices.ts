import { Observable } from '../state/observable.ts';

export interface Notice {
  text: string;
  /** A problem stays until it is dismissed. */
  isProblem?: boolean;
  /** Not caused by the user, so it must not take an Undo away. */
  isAside?: boolean;
  shownMs?: number;
  action?: { label: string; run(): void };
}

const SHOWN_MS = 8000;

export const notices = new Observable<readonly Notice[]>([]);

export function dismiss(notice: Notice): void {
  if (notices.get().includes(notice)) notices.set(notices.get().filter((other) => other !== notice));
}

/** News replaces older news, so that there is never a doubt what Undo undoes. */
export function notify(notice: Notice): void {
  const stays = ({ isProblem, isAside }: Notice) => isProblem || (notice.isAside && !isAside);
  notices.set([...notices.get().filter((other) => stays(other) && other.text !== notice.text), notice]);
  if (!notice.isProblem) setTimeout(() => dismiss(notice), notice.shownMs ?? SHOWN_MS);
}
