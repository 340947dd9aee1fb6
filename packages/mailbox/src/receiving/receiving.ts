import { crc32 } from 'node:zlib';
import { checkNoLoop } from '@mailhouse/core/delivery/redistribution-loop';
import { parseRuleFile, type RuleLine } from '@mailhouse/core/delivery/rule-file';
import { ownAddress } from '@mailhouse/core/draft/begin-draft';
import type { Format } from '@mailhouse/core/format/format';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { type Delivery, deliverMessage } from '@mailhouse/store/delivery/deliver';
import { storeMessage } from '@mailhouse/store/delivery/store-message';
import { openMessageFile } from '@mailhouse/store/message-file';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Mount } from '../opening/owner.ts';
import { fatalStage, guarded, TOO_HEAVY } from '../reading/parse-guard.ts';
import { readRuleText } from '../rules/rule-storage.ts';
import type { Announcement, Envelope, Receipt } from '../values.ts';
import { recordedEnvelope } from './envelope.ts';
import { dropHeld, heldPath, holdMessage } from './held-messages.ts';
import { noticeFormat, noticeLine } from './notice-line.ts';

const reasonOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Stands for the file of a message that has none yet. */
const markOf = (message: ByteSource) => ({ ino: 0, size: message.size, mtimeMs: crc32(message.read(0, 64 * 1024)) });

/** The steps of receiving that need the mailbox. */
export class Receiving {
  constructor(
    private readonly parts: MailboxParts,
    private readonly mount: Mount,
  ) {}

  async deliver(file: ByteSource, given: Envelope, isRepeat: boolean): Promise<Receipt> {
    const { tree, owner, room } = this.parts;
    const claim = room.claim('mail');
    const { home, address } = this.mount;
    if (fatalStage(markOf(file)) === 'header') {
      await storeMessage(tree, file, { isRepeat });
      return { isKept: true, held: [], notices: [`No rules were run on a new message: ${TOO_HEAVY}.`] };
    }
    const recorded = guarded(markOf(file), 'header', () => recordedEnvelope(readHeader(file)));
    const held: Receipt['held'] = [];
    const notices: string[] = [];
    const delivery = await deliverMessage(tree, file, {
      rules: this.#rules(notices),
      home,
      isRepeat,
      // A repeat may have filed some copies already, and has to end with all of them.
      takeRoom: claim.isLimited && !isRepeat ? (bytes) => claim.take(bytes) : undefined,
      sender: given.sender ?? recorded.sender,
      address: given.address ?? recorded.address ?? address,
      async redistribute(addresses) {
        // The account's address is the Resent-From, whether or not the profile names it.
        const ownAddresses = [...owner.identity.ownAddresses, ownAddress(address)];
        checkNoLoop(file, { ...owner.identity, ownAddresses }, addresses);
        held.push({ id: holdMessage(tree, file), addresses: [...addresses] });
      },
    }).catch(async (error) => {
      await claim.release();
      for (const { id } of held) dropHeld(tree, id);
      throw error;
    });
    if (delivery.archives.some((path) => path.includes('/.', tree.root.length))) room.usage.doubtUnwatched();
    await claim.release();
    notices.push(...delivery.notices.map(({ line, text }) => `.maildelivery, line ${line}: ${text}`));

    // The message is safe by now, and a failure here must not have it sent again.
    const finishing = given.isSeen ? this.#markSeen(delivery) : this.#announce(file, delivery, notices);
    const announcement = await finishing.catch((error) => void this.parts.logFault(error));
    return { isKept: delivery.stored.length > 0, held, notices, announcement };
  }

  #rules(notices: string[]): RuleLine[] {
    try {
      const lines = parseRuleFile(readRuleText(this.mount.home));
      notices.push(...lines.flatMap(({ problem }, at) => (problem ? `.maildelivery, line ${at + 1}: ${problem}` : [])));
      return lines;
    } catch (error) {
      notices.push(`No rules were run: ${reasonOf(error)}`);
      return [];
    }
  }

  /** Ahead of the watchers, and with its sequences, so that the open apps hear of a new message at once and only once. */
  #entriesOf({ stored }: Delivery) {
    return this.parts.index.use(async (mirror) => {
      if (stored.some(({ folder }) => !mirror.folders.has(folder))) await mirror.update('thorough');
      for (const { folder } of stored) await mirror.folders.get(folder)?.takeWrittenSequences();
      return stored.flatMap((place) => mirror.refresh(place) ?? []);
    });
  }

  async #markSeen(delivery: Delivery): Promise<undefined> {
    const { locator, filing, owner } = this.parts;
    const messages = (await this.#entriesOf(delivery)).map((entry) => locator.referenceTo(entry));
    await filing.apply({ id: '', type: 'mark', messages, add: [], remove: owner.layout.unseen });
  }

  async #announce(message: ByteSource, delivery: Delivery, notices: string[]): Promise<Announcement | undefined> {
    const { inbox } = this.parts.owner.layout;
    const [asked] = delivery.notifications;
    const entries = await this.#entriesOf(delivery);
    if (!asked && !delivery.stored.some(({ folder }) => folder === inbox)) return undefined;
    const entry = entries.find(({ folder }) => folder === inbox) ?? entries[0];
    let format: Format | undefined;
    try {
      format = noticeFormat(this.parts, asked ?? {});
    } catch (error) {
      notices.push(`The format for new-mail notices can't be used: ${reasonOf(error)}`);
    }
    const line = () => noticeLine(this.parts, format, message, entry);
    const isHeavy = fatalStage(markOf(message)) || entry?.summary.includes(TOO_HEAVY);
    return {
      text: isHeavy ? 'New mail' : guarded(markOf(message), 'body', line),
      folder: entry?.folder,
      message: entry?.key,
    };
  }

  has(file: ByteSource): Promise<boolean> {
    return this.parts.locator.hasIdentical(file);
  }

  async fileHeld(id: string, isRepeat: boolean): Promise<void> {
    const { tree } = this.parts;
    const file = openMessageFile(heldPath(tree, id));
    await storeMessage(tree, file, { isRepeat }).finally(() => file.close());
  }
}
