import { linkSync, lstatSync, renameSync } from 'node:fs';
import { indexFrom } from '@mailhouse/core/sequences/ranges';
import { NO_LINK } from './durable-file.ts';
import type { Folder } from './folder.ts';
import { errorCode } from './system-error.ts';

/** Links `path` into the folder under the first free number from `least`, and gives that number. */
export function linkMessage(folder: Folder, path: string, least = nextNumber(folder)): number {
  for (let number = least; ; number++) {
    try {
      linkSync(path, `${folder.path}/${number}`);
      return noteMessage(folder, number);
    } catch (error) {
      // A message that has come since the folder was read is not noted: its sequences are not known.
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

/** As `linkMessage`, for a file in the folder that may be moved instead where there are no hard links. */
export function placeMessage(folder: Folder, path: string, least = nextNumber(folder)): number {
  try {
    return linkMessage(folder, path, least);
  } catch (error) {
    if (!NO_LINK.includes(errorCode(error) ?? '')) throw error;
    let number = least;
    while (lstatSync(`${folder.path}/${number}`, { throwIfNoEntry: false })) number++;
    renameSync(path, `${folder.path}/${number}`);
    return noteMessage(folder, number);
  }
}

export function nextNumber(folder: Folder): number {
  return (folder.messages.at(-1) ?? 0) + 1;
}

function noteMessage({ messages }: Folder, number: number): number {
  const at = indexFrom(messages, number);
  if (messages[at] !== number) messages.splice(at, 0, number);
  return number;
}
