import { partTreeSteps } from '@mailhouse/core/mime/part-tree';
import { abridge } from '@mailhouse/core/reading/abridge';
import { viewSteps } from '@mailhouse/core/reading/message-view';
import { type Body, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { Locator } from '../index/locator.ts';
import { parseInSlices } from '../reading/parse-guard.ts';

/** A message that is gone, or can't be read, is left out. */
export function readBodies(locator: Locator, messages: readonly Reference[]): Promise<Body[]> {
  return locator.readAll(messages, async (file, { key }, { print }) => {
    const { size } = file;
    const base64 = (bytes: Uint8Array) => Buffer.from(bytes).toString('base64');
    if (size <= WHOLE_BYTES) return { key, print, size, source: base64(file.read(0, size)) };
    const tree = await parseInSlices(file.stats, partTreeSteps(file));
    const view = await parseInSlices(file.stats, viewSteps(file, tree));
    return { key, print, size, source: base64(abridge(file, WHOLE_BYTES, tree)), view };
  });
}
