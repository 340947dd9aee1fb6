import { readPartTree } from '@mailhouse/core/mime/part-tree';
import { abridge } from '@mailhouse/core/reading/abridge';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import { type Body, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Reference } from '@mailhouse/core/sync/operation';
import { giveWay } from '@mailhouse/store/slices';
import type { Locator } from '../index/locator.ts';
import { guarded } from '../reading/parse-guard.ts';

/** A message that is gone, or can't be read, is left out. */
export function readBodies(locator: Locator, messages: readonly Reference[]): Promise<Body[]> {
  return locator.readAll(messages, async (file, { key }, { print }) => {
    const { size } = file;
    const base64 = (bytes: Uint8Array) => Buffer.from(bytes).toString('base64');
    if (size <= WHOLE_BYTES) return { key, print, size, source: base64(file.read(0, size)) };
    const tree = readPartTree(file);
    await giveWay();
    return guarded(file.stats, 'body', () => ({
      key,
      print,
      size,
      source: base64(abridge(file, WHOLE_BYTES, tree)),
      view: viewMessage(file, tree),
    }));
  });
}
