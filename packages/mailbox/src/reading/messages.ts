import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import { joinPieces, orderPieces, pieceOf } from '@mailhouse/core/posting/partial';
import { messageDownload, partDownloadSteps } from '@mailhouse/core/reading/download';
import { type MessageView, viewMessage, viewSteps } from '@mailhouse/core/reading/message-view';
import { unsubscribeFields, waysToUnsubscribe } from '@mailhouse/core/reading/unsubscribe';
import type { Reference } from '@mailhouse/core/sync/operation';
import { chunksOf } from '@mailhouse/store/durable-file';
import type { MessageFile } from '@mailhouse/store/message-file';
import { giveWay } from '@mailhouse/store/slices';
import { type Located, messageGone, openMoving, openVerified } from '../index/examine.ts';
import { fileIdOf } from '../index/print.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { copyBytes } from '../quota/operation-cost.ts';
import { rowOf } from '../sync/changes.ts';
import type { DownloadLabel, FolderKeys, ViewedMessage } from '../values.ts';
import { bytesOf, releasing, type Streaming } from '../wire/streams.ts';
import { headOf, type MessageHead } from './head.ts';
import { fatalStage, guarded, harmlessPart, parseInSlices, TOO_HEAVY } from './parse-guard.ts';

async function viewOf(file: MessageFile): Promise<MessageView> {
  const fatal = fatalStage(file.stats);
  const bareView = () => ({ ...viewMessage(harmlessPart(file)), parts: [], warnings: [TOO_HEAVY] });
  if (fatal) return fatal === 'header' ? bareView() : guarded(file.stats, 'header', bareView);
  return parseInSlices(file.stats, viewSteps(file));
}

/** Reads the messages of a mailbox. */
export class Messages {
  constructor(private readonly parts: MailboxParts) {}

  async download(reference: Reference, part: string | undefined): Promise<Streaming<DownloadLabel>> {
    const { tree, locator } = this.parts;
    const { file, message } = await openMoving(tree, () => locator.get(reference));
    try {
      const { type, filename, chunks } =
        part === undefined
          ? messageDownload(chunksOf(file), message.number)
          : await parseInSlices(file.stats, partDownloadSteps(file, message.number, part));
      return { type, filename, content: releasing(bytesOf(chunks), () => file.close()) };
    } catch (error) {
      file.close();
      throw error;
    }
  }

  async view(reference: Reference): Promise<ViewedMessage> {
    const { tree, index, locator, owner } = this.parts;
    const { file, message } = await openMoving(tree, () => locator.get(reference));
    const view = await viewOf(file).finally(() => file.close());
    return { view, row: await index.use((mirror) => rowOf(mirror, owner, message)) };
  }

  /** What a format can print of each message that is still there. */
  heads(references: readonly Reference[]): Promise<MessageHead[]> {
    return this.parts.locator.readAll(references, (file, { key }) => headOf(key, file));
  }

  /** The key, number and sequences of each message of a folder, or of those from one message to another. */
  async keysIn(folder: string, ends?: [Reference, Reference]) {
    const { index, locator } = this.parts;
    for (;;) {
      const found = await Promise.all(ends?.map((end) => locator.get(end)) ?? []);
      if (found.some((end) => end.folder !== folder)) {
        throw new MailhouseError('missing', `An end of the range is no longer in ${folder}.`);
      }
      const answer = await index.use(async (mirror) => {
        await mirror.update('events');
        const mirrored = mirror.folders.get(folder);
        if (mirrored?.hasBacklog) return void mirror.work(folder);
        if (found.some((end) => mirror.refresh(end)?.key !== end.key)) return undefined;
        const [low = 0, high = Number.MAX_SAFE_INTEGER] = found.map(({ number }) => number).sort((a, b) => a - b);
        const keys: FolderKeys = { epoch: mirror.log.epoch, messages: [], fileIds: [] };
        for (const entry of mirror.messages.between(folder, low, high)) {
          keys.messages.push([entry.key, entry.number, mirrored?.sequencesOf(entry.number) ?? []]);
          keys.fileIds.push(fileIdOf(entry));
          await giveWay();
        }
        return keys;
      });
      if (answer) return answer;
      await new Promise(setImmediate);
    }
  }

  unsubscribing(reference: Reference) {
    return this.parts.locator.read(reference, (file) => waysToUnsubscribe(unsubscribeFields(readHeader(file))));
  }

  /** Adds the message that `reference` is a piece of to that piece's folder. The other pieces may be in any folder. */
  async join(reference: Reference): Promise<Reference> {
    const { tree, index, locator, filing } = this.parts;
    const { folder, partialId } = await locator.get(reference);
    if (partialId === null) throw new MailhouseError('invalid', 'This message is not a piece of another.');
    const entries = await index.use(({ messages }) => messages.withPartialId(partialId));
    // One at a time: there may be more pieces than a process may have files open.
    function* opened(places: readonly Located[]): Generator<MessageFile> {
      for (const place of places) {
        const file = openVerified(tree, place);
        if (!file) throw messageGone();
        try {
          yield file;
        } finally {
          file.close();
        }
      }
    }
    const pieces = Array.from(opened(entries), (file) => pieceOf(readHeader(file))).flatMap((piece, at) => {
      const place = entries[at];
      return piece && place ? { ...piece, place } : [];
    });
    const places = orderPieces(pieces).map(({ place }) => place);
    const bytes = await copyBytes(places.map((place) => `${tree.root}/${place.folder}/${place.number}`));
    return this.parts.room.claim('mail').during(bytes, () => filing.add(folder, joinPieces(opened(places)), []));
  }
}
