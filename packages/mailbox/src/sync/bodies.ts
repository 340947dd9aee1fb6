import { abridge } from '@mailhouse/core/reading/abridge';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import { type Body, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { Locator } from '../index/locator.ts';

/** A message that is gone, or can't be read, is left out. */
export function readBodies(locator: Locator, messages: readonly Reference[]): Promise<Body[]> {
  return locator.readAll(messages, (file, { key }) => {
    const { size } = file;
    const isWhole = size <= WHOLE_BYTES;
    const source = Buffer.from(isWhole ? file.read(0, size) : abridge(file, WHOLE_BYTES)).toString('base64');
    return { key, size, source, view: isWhole ? undefined : viewMessage(file) };
  });
}
