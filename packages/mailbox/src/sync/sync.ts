import { appendFileSync, readFileSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Key } from '@mailhouse/core/message/key';
import type { Changes, Pull } from '@mailhouse/core/sync/feed';
import type { Operation, Outcome, Reference } from '@mailhouse/core/sync/operation';
import { entryKind } from '@mailhouse/store/folder-entries';
import { giveWay } from '@mailhouse/store/slices';
import { applyToFolder } from '../filing/folder-operations.ts';
import { type FileNews, takeFileNews } from '../index/file-news.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { isFull } from '../quota/claim.ts';
import { operationCost } from '../quota/operation-cost.ts';
import { readBodies } from './bodies.ts';
import { changesSince, readWindow } from './changes.ts';

/** The mailbox's side of the exchange with a replica. */
export class Sync {
  constructor(private readonly parts: MailboxParts) {}

  pull(pull: Pull): Promise<Changes> {
    return this.parts.index.use(async (mirror) => {
      // A client that comes from another server may be ahead of the news of what it did there.
      const isNewcomer = pull.cursor !== undefined && mirror.log.positionOf(pull.cursor) < 0;
      if (pull.window) mirror.show(pull.window.folder);
      await mirror.update(isNewcomer ? 'stamps' : 'events');
      if (pull.window) await readWindow(mirror, pull.window);
      return changesSince(mirror, this.parts.owner, pull);
    });
  }

  hear(news: FileNews): Promise<void> {
    return this.parts.index.use((mirror) => takeFileNews(mirror, news));
  }

  bodies(messages: readonly Reference[]) {
    return readBodies(this.parts.locator, messages);
  }

  /** `linked` is for an unlink: the copies that its refile made. */
  async apply(given: Operation, linked: Reference[] = []): Promise<Outcome> {
    const operation = this.#withTrashByRole(given);
    const { room, attachments } = this.parts;
    const act = () => this.#apply(operation, linked);
    if (operation.type === 'remove') return attachments.afterRemoving(operation.messages, act);
    if (room.quotaBytes === undefined) return act();
    const { purpose, bytes } = await operationCost(this.parts, operation);
    return room
      .claim(purpose)
      .during(bytes, act)
      .catch((error) => (isFull(error) ? { id: operation.id, problem: error.message } : Promise.reject(error)));
  }

  /** The first release's app called the trash `trash` whatever the tree had, and may still have that in its queue. */
  #withTrashByRole(operation: Operation): Operation {
    const { tree, owner } = this.parts;
    const { trash } = owner.layout;
    if (!('messages' in operation) || trash === 'trash' || entryKind(tree, `${tree.root}/trash`).directory)
      return operation;
    const byRole = (folder: string) => (folder === 'trash' ? trash : folder);
    const messages = operation.messages.map((message) => ({ ...message, folder: byRole(message.folder) }));
    return operation.type === 'refile'
      ? { ...operation, messages, to: byRole(operation.to) }
      : { ...operation, messages };
  }

  async #apply(operation: Operation, linked: Reference[]): Promise<Outcome> {
    const { id } = operation;
    try {
      if (!('messages' in operation)) {
        await applyToFolder(this.parts, operation);
        return { id };
      }
      const { messages } = operation;
      const copies = [...linked];
      const lost = await this.parts.filing.apply(operation, { copies });
      const done = copies.length > linked.length ? { id, copies } : { id };
      if (lost === 0) return done;
      const which = messages.length === 1 ? 'The message was' : `${lost} of ${messages.length} messages were`;
      return { ...done, problem: `${which} ${operation.type === 'remove' ? 'moved or ' : ''}removed in the meantime.` };
    } catch (error) {
      if (error instanceof MailhouseError) return { id, problem: error.message };
      throw error;
    }
  }

  /** Removes for good those of a folder's messages that `isDue` holds for. Gives their keys. */
  async removeDue(folder: string, numbers: readonly number[], isDue: (number: number) => boolean): Promise<Key[]> {
    const { index, locator, attachments, filing } = this.parts;
    const messages = await index.use(async (mirror) => {
      await mirror.update('stamps');
      const found: Reference[] = [];
      for (const number of numbers) {
        const entry = mirror.refresh({ folder, number });
        // Asked again after the key is known: the number may have gone to another message.
        if (entry && isDue(number)) found.push(locator.referenceTo(entry));
        await giveWay();
      }
      return found;
    });
    if (messages.length === 0) return [];
    await attachments.afterRemoving(messages, () => filing.apply({ id: '', type: 'remove', messages }));
    return messages.map(({ key }) => key);
  }

  /** Brings snoozed messages back as unseen, unless they have been filed since. Safe to repeat. */
  async wake(messages: Reference[], origin: string): Promise<void> {
    const { filing, index, owner } = this.parts;
    const { unseen, inbox } = owner.layout;
    const to = await index.use(({ folders }) => (folders.has(origin) ? origin : inbox));
    await filing.apply({ id: '', type: 'mark', messages, add: unseen, remove: [] }, { follows: false });
    await index.use(async (mirror) => {
      for (const { key, folder } of messages) {
        const entry = mirror.messages.withKey(key);
        if (entry?.folder === folder) mirror.messages.noteWaking(entry);
        await giveWay();
      }
    });
    await filing.apply({ id: '', type: 'refile', messages, to }, { follows: false });
  }

  /** Adds the lines that the layout assumes to the profile, so that the terminal agrees with the web. */
  completeProfile(): void {
    const { tree, owner } = this.parts;
    const { assumed } = owner.layout;
    if (assumed.length === 0) return;
    const text = readFileSync(tree.profilePath, 'latin1');
    if (text.includes('\0')) {
      throw new MailhouseError('refused', 'The profile is in UTF-16, so it can be edited only in the terminal.');
    }
    const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    appendFileSync(tree.profilePath, (text.endsWith('\n') ? '' : lineEnd) + assumed.join(lineEnd) + lineEnd);
  }
}
