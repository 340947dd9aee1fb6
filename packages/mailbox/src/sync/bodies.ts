import { MailhouseError } from '@mailhouse/core/errors';
import { abridge } from '@mailhouse/core/reading/abridge';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import { type Body, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { Locator } from '../index/locator.ts';

/** A message that is gone, or can't be read, is left out. */
export async function readBodies(locator: Locator, messages: readonly Reference[]): Promise<Body[]> {
  const bodies: Body[] = [];
  for (const message of messages) {
    try {
      await locator.read(message, (file) => {
        const { size } = file;
        const isWhole = size <= WHOLE_BYTES;
        const source = Buffer.from(isWhole ? file.read(0, size) : abridge(file, WHOLE_BYTES)).toString('base64');
        bodies.push({ key: message.key, size, source, view: isWhole ? undefined : viewMessage(file) });
      });
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
    }
  }
  return bodies;
}
