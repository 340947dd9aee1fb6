import type { MessageOperation, Reference } from '@mailhouse/core/sync/operation';
import { newId } from '../../platform/api/api.ts';
import type { Target } from './selection.ts';

/** Few enough for the server to answer other requests in between. */
const BATCH = 250;

export interface Step {
  operation: MessageOperation;
  inverse?: MessageOperation;
}

/** Of one folder each, lowest number first, so that refiled messages keep their order. */
function batchesOf(targets: readonly Target[]) {
  const batches: { folder: string; messages: Reference[] }[] = [];
  const byFolder = (a: Target, b: Target) => Number(a.folder > b.folder) - Number(a.folder < b.folder);
  const inOrder = targets.toSorted((a, b) => byFolder(a, b) || (a.number ?? 0) - (b.number ?? 0));
  for (const { sequences: _, ...message } of inOrder) {
    const last = batches.at(-1);
    if (last?.folder === message.folder && last.messages.length < BATCH) last.messages.push(message);
    else batches.push({ folder: message.folder, messages: [message] });
  }
  return batches;
}

/** Leaves out what is as wanted already, so that the undo leaves that alone too. */
export function markSteps(
  targets: readonly Target[],
  names: readonly [string, ...string[]],
  isMember: boolean,
): Step[] {
  const [add, remove] = isMember ? [[...names], []] : [[], [...names]];
  return batchesOf(targets.filter(({ sequences }) => sequences.includes(names[0]) !== isMember)).map(
    ({ messages }) => ({
      operation: { id: newId(), type: 'mark', messages, add, remove },
      inverse: { id: newId(), type: 'mark', messages, add: remove, remove: add },
    }),
  );
}

export function refileSteps(targets: readonly Target[], to: string, wakeAt?: number): Step[] {
  return batchesOf(targets.filter(({ folder }) => wakeAt || folder !== to)).map(({ folder, messages }): Step => {
    const id = newId();
    return {
      operation: { id, type: 'refile', messages, to, wakeAt },
      inverse: {
        id: newId(),
        type: 'refile',
        messages: messages.map((message) => ({ ...message, folder: to, number: undefined })),
        to: folder,
        numbers: messages.map(({ number = 1 }) => number),
        undoes: wakeAt ? id : undefined,
      },
    };
  });
}

export function linkSteps(targets: readonly Target[], folders: readonly string[]): Step[] {
  return folders.flatMap((to) =>
    batchesOf(targets.filter(({ folder }) => folder !== to)).map(({ messages }): Step => {
      const id = newId();
      return {
        operation: { id, type: 'refile', messages, to, link: true },
        inverse: { id: newId(), type: 'unlink', messages, link: id },
      };
    }),
  );
}

export function removeSteps(targets: readonly Target[]): Step[] {
  return batchesOf(targets).map(({ messages }) => ({ operation: { id: newId(), type: 'remove', messages } }));
}
