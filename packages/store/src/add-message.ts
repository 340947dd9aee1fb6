import { type Marking, MessageBatch } from './message-batch.ts';
import type { Tree } from './tree.ts';

/**
 * Adds a message to an existing folder and gives its number, once it is safely on disk.
 * If it throws, no message was added, so a delivery can be tried again.
 */
export async function addMessage(
  tree: Tree,
  folder: string,
  content: Uint8Array | Iterable<Uint8Array>,
  {
    sequences,
    mark,
    marksOthers,
  }: { sequences?: readonly string[]; mark?: Marking; marksOthers?: boolean | undefined } = {},
): Promise<number> {
  const batch = new MessageBatch(tree, folder);
  await batch.addLarge(content instanceof Uint8Array ? [content] : content, sequences);
  const [number] = await batch.commit(mark, { marksOthers });
  if (number === undefined) throw new Error(`no number came back from ${folder}`);
  return number;
}
