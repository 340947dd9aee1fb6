import type { MessageOperation } from '@mailhouse/core/sync/operation';
import { dismiss, notices, notify } from '../../platform/notices/notices.ts';
import { Observable } from '../../platform/state/observable.ts';
import { followingRenames } from '../../replica/renames.ts';
import type { Replica } from '../../replica/replica.ts';
import type { Step } from './steps.ts';

const MOST_UNDOS = 20;

export interface Job {
  id: string;
  title: string;
  done: number;
  total: number;
  stop(): void;
}

/** The actions that take more than one step. */
export const jobs = new Observable<readonly Job[]>([]);

let undos: (() => void)[] = [];

const sizeOf = (steps: readonly Step[]) => steps.reduce((sum, { operation }) => sum + operation.messages.length, 0);

/**
 * Feeds steps to the queue one at a time, so that whatever else the user does goes in between. Offline there is no
 * waiting, and all are queued at once. Gives those that it took before any stop.
 */
export async function feed(
  replica: Replica,
  title: string,
  steps: readonly Step[],
  named = followingRenames(replica),
): Promise<readonly Step[]> {
  const [total, id = ''] = [sizeOf(steps), steps[0]?.operation.id];
  const isLong = total > 100 && steps.length > 1;
  let isStopped = false;
  const stop = () => {
    isStopped = true;
  };
  if (isLong) jobs.set([...jobs.get(), { id, title, done: 0, total, stop }]);
  const taken: Step[] = [];
  for (const step of steps) {
    if (isStopped) break;
    replica.apply(named(step.operation));
    taken.push(step);
    if (!isLong || replica.snapshot.get().failure) continue;
    await replica.pushed();
    jobs.set(jobs.get().map((job) => (job.id === id ? { ...job, done: sizeOf(taken) } : job)));
  }
  if (isLong) jobs.set(jobs.get().filter((job) => job.id !== id));
  return taken;
}

/** Carries out steps, tells how many messages they were for, and offers to undo them. */
export async function perform(
  replica: Replica,
  title: string,
  steps: readonly Step[],
  told: (count: number) => string,
) {
  if (steps.length === 0) return notify({ text: 'There was nothing to change.' });
  // The Undo on the screen is that of an earlier action.
  for (const notice of notices.get()) if (notice.action?.label === 'Undo' && steps.length > 1) dismiss(notice);
  const named = followingRenames(replica);
  const taken = await feed(replica, title, steps, named);
  const text = told(new Set(taken.flatMap(({ operation }) => operation.messages.map(({ key }) => key))).size);
  const inverses = taken.flatMap(({ inverse }) => inverse ?? []);
  if (inverses.length === 0) notify({ text });
  else offerUndo(replica, text, inverses.map(named));
}

/** Tells what was done, and offers to undo it. Gives the undo, which works once, wherever it is asked for. */
export function offerUndo(replica: Replica, text: string, inverses: readonly MessageOperation[], onUndo?: () => void) {
  const named = followingRenames(replica);
  let isUsed = false;
  const run = async () => {
    if (isUsed) return;
    isUsed = true;
    undos = undos.filter((other) => other !== run);
    onUndo?.();
    const undone = await feed(
      replica,
      'Undoing',
      inverses.map((operation) => ({ operation })),
      named,
    );
    const isTroubled = () => inverses.some(({ id }) => replica.troubled.has(id));
    if (!isTroubled()) notify({ text: `${undone.length < inverses.length ? 'Partly undone' : 'Undone'}: ${text}` });
    await replica.pushed();
    if (isTroubled()) notify({ text: `This could not be undone in full: ${text}` });
  };
  undos = [...undos.slice(1 - MOST_UNDOS), run];
  notify({ text, action: { label: 'Undo', run } });
  return () => void run();
}

/** Undoes what the screen offers to undo, or else the latest filing action that still stands. */
export function undo(): void {
  const notice = notices.get().find(({ action }) => action?.label === 'Undo');
  if (notice) dismiss(notice);
  const run = notice?.action?.run ?? (jobs.get().length > 0 ? undefined : undos.at(-1));
  if (run) run();
  else notify({ text: jobs.get().length > 0 ? 'Wait for the work in hand, or stop it.' : 'There is nothing to undo.' });
}
