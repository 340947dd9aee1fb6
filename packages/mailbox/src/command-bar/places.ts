import { digestOfKey } from '@mailhouse/core/message/key';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Cur, Seen } from './job.ts';

/** Goes between the numbers that commands work with and the keys that a browser keeps. */
export class Places {
  constructor(private readonly parts: MailboxParts) {}

  /** Each follows its message within its folder. One whose message has left keeps the number while that is free. */
  async follow(current: readonly Cur[]): Promise<Cur[]> {
    const followed: Cur[] = [];
    const references = current.map(({ folder, number, key }) => (key === undefined ? key : { folder, number, key }));
    const entries = await this.parts.locator.findAll(references.filter((reference) => reference !== undefined));
    for (const [at, { folder, number }] of current.entries()) {
      const found = references[at] && entries.get(references[at]);
      if (found?.folder === folder) followed.push({ folder, number: found.number, key: found.key });
      else if (await this.#isFree({ folder, number })) followed.push({ folder, number });
    }
    return followed;
  }

  #isFree(place: Cur): Promise<boolean> {
    return this.parts.index.use((mirror) => mirror.folders.has(place.folder) && !mirror.refresh(place));
  }

  async find(message: Seen): Promise<Seen | undefined> {
    const entry = await this.parts.locator.find(message);
    return entry && { folder: entry.folder, number: entry.number, key: entry.key };
  }

  /** Brings the index up to what a command did, and gives the whole key for each digest. */
  keysOf(messages: readonly (Seen | undefined)[]): Promise<(Seen | undefined)[]> {
    return this.parts.index.use(async (mirror) => {
      await mirror.update('stamps');
      return messages.map((message) => {
        const entry = message && mirror.refresh(message);
        return entry && digestOfKey(entry.key) === message.key ? { ...message, key: entry.key } : message;
      });
    });
  }
}
