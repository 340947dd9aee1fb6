import { digestOfKey } from '@mailhouse/core/message/key';
import { giveWay } from '@mailhouse/store/slices';
import type { Located } from '../index/examine.ts';
import { mayBeMeant } from '../index/look-up.ts';
import { fileKey } from '../index/stamp.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Cur, Pinned, Seen } from './job.ts';

const fileKeyOf = ({ key, stamp }: Located) => fileKey(digestOfKey(key), stamp);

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

  /** Brings the index up to what a command did, and gives its own key for each file's. */
  keysOf(messages: readonly (Seen | undefined)[]): Promise<(Seen | undefined)[]> {
    return this.parts.index.use(async (mirror) => {
      await mirror.update('stamps');
      const keyed: (Seen | undefined)[] = [];
      for (const message of messages) {
        const entry = message && mirror.refresh(message);
        keyed.push(entry && fileKeyOf(entry) === message.key ? { ...message, key: entry.key } : message);
        await giveWay();
      }
      return keyed;
    });
  }

  /** Adds the key of its file to each message that is still at its number. */
  pin<Message extends Cur>(messages: readonly Message[]): Promise<Pinned<Message>[]> {
    return this.parts.index.use(async (mirror) => {
      const pinned: Pinned<Message>[] = [];
      for (const message of messages) {
        const { key, folder, number } = message;
        const entry = key === undefined ? undefined : mirror.refresh(message);
        const isThere = key && entry && mayBeMeant(mirror.messages, { key, folder, number }, entry);
        pinned.push({ ...message, fileKey: isThere ? fileKeyOf(entry) : undefined });
        await giveWay();
      }
      return pinned;
    });
  }
}
