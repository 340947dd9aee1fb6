import { formatDate } from '@mailhouse/core/date/format-date';
import { personText } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { sourceContent } from '@mailhouse/core/posting/content';
import { type PostingOptions, type PostingPlan, planPosting } from '@mailhouse/core/posting/plan';
import { isWithin, nameNow } from '@mailhouse/core/sync/folder-name';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Mount } from '@mailhouse/mailbox/values';
import { atMost, bytesOf } from '@mailhouse/mailbox/wire/streams';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { FolderRoles } from '../../mailboxes/records/folder-roles.ts';
import type { Renames } from '../../mailboxes/records/renames.ts';
import type { Senders, Writer } from '../../mailboxes/records/senders.ts';
import type { Spool } from '../../platform/files/spool.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { Intake } from '../intake/intake.ts';
import type { Entry, Recipient } from './entry.ts';
import type { Relays } from './relays.ts';
import { checkReach, transportOf } from './transport.ts';

export interface Surroundings {
  settings: Settings;
  mailboxes: Mailboxes;
  senders: Senders;
  renames: Renames;
  folderRoles: FolderRoles;
  relays: Relays;
  spool: Spool;
  intake: Intake;
}

/** What the outbox keeps of an entry from one attempt to the next. */
interface Attempt {
  messageId: string;
  date: Date;
  isFiled: boolean;
  record(news: Recipient[]): Promise<void>;
  filed(): Promise<void>;
}

interface Planned {
  plan: PostingPlan;
  fcc: string[];
  subject: string;
  textDigest: string;
  parentId?: string;
  mailbox: Mailbox;
}

type Posted = Pick<Entry, 'draft' | 'origin'>;

const dateText = (date: Date) => formatDate(Math.floor(date.getTime() / 1000), -date.getTimezoneOffset());
export const isSame = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

/** Takes a stored draft down the same path as `send` does. */
export class Courier {
  constructor(private readonly surroundings: Surroundings) {}

  /** Builds the message, and checks everything about it that can be known without a relay. */
  async #withPlan<T>(
    writer: Writer,
    { draft, origin }: Posted,
    stamps: Pick<PostingOptions, 'date' | 'messageId'>,
    use: (planned: Planned) => Promise<T>,
  ) {
    const { settings, mailboxes, senders, spool } = this.surroundings;
    const mailbox = mailboxes.of(writer.mount);
    const [{ name, address }] = await senders.of(writer.mount);
    const defaultFrom = /^[ -~]*$/.test(name) ? personText(name, address) : address;
    const { isResent, content, ...about } = await mailbox.buildDraft(draft, origin);
    const options = { ...stamps, isResent, defaultFrom, requireDomain: true, bccStyle: 'mime' } as const;
    const { maxMessageBytes } = settings;
    const tooLarge = `Encoded, the message is over ${maxMessageBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES).`;
    return spool.withMessage(atMost(content, maxMessageBytes, tooLarge), async (file) => {
      // An alias file that the server may not read stops only the mail that needs it.
      const plan = await (async () => planPosting(file, options))().catch(async (error) => {
        const aliases = await mailbox.aliases().catch((cause) => {
          throw new MailhouseError('invalid', `${error.message}\nThe aliases can't be used: ${cause.message}`);
        });
        return planPosting(file, { ...options, aliases });
      });
      for (const author of plan.authors) await senders.checkFrom(writer, author);
      const fcc = [
        ...new Set(
          await this.#foldersNow(
            writer,
            plan.fcc.map((folder) => folder.replace(/^\+/, '')),
          ),
        ),
      ];
      await mailbox.checkFolders(fcc);
      return use({ ...about, plan, fcc, mailbox });
    });
  }

  /** A draft may be older than a rename of the folder that its Fcc names. */
  async #foldersNow({ mount }: Writer, named: string[]): Promise<string[]> {
    const renames = await this.surroundings.renames.of(mount);
    if (!renames.some(({ folder }) => named.some((name) => isWithin(name, folder)))) return named;
    const folders = new Set((await this.surroundings.folderRoles.overview(mount)).folders);
    return named.map((name) => nameNow(name, renames, folders));
  }

  check(writer: Writer, posted: Posted) {
    return this.#withPlan(writer, posted, { date: dateText(new Date()) }, async (planned) => {
      const { plan, subject, textDigest, fcc, mailbox } = planned;
      await mailbox.checkRoomForCopies(fcc, plan.copy.size);
      const recipients = [...new Map(plan.recipients.map(({ address }) => [address.toLowerCase(), address])).values()];
      await checkReach(writer.account, this.surroundings, recipients);
      return { from: plan.sender, subject, textDigest, recipients };
    });
  }

  /** Whether the draft folder still has the draft, just as it was. */
  hasDraft(mount: Mount, { draft }: Posted): Promise<boolean> {
    return this.surroundings.mailboxes.of(mount).hasDraft(draft);
  }

  /** Sends to those who are waiting, then does what is due to a message that has gone. */
  carry(writer: Writer, entry: Entry, attempt: Attempt): Promise<void> {
    const stamps = { date: dateText(attempt.date), messageId: attempt.messageId };
    return this.#withPlan(writer, entry, stamps, async (planned) => {
      const { plan, mailbox, fcc, parentId } = planned;
      const recipients = await this.#submit(writer.account, plan, entry.recipients, attempt);
      const finish = async () => {
        if (recipients.some(({ state }) => state !== 'sent')) return;
        await mailbox.finishDraft(entry.draft).catch(explained('The draft was not removed'));
      };
      if (!attempt.isFiled && recipients.some(({ state }) => state === 'sent')) {
        for (const folder of fcc) {
          await mailbox
            .fileCopy(folder, bytesOf(sourceContent(plan.copy)))
            .catch(explained(`No copy was filed in +${folder}`));
        }
        const refused = recipients.filter(({ state }) => state === 'failed');
        const shown = plan.recipients
          .filter(({ copy, address }) => copy === 'shown' && !refused.some((each) => isSame(each.address, address)))
          .map(({ address }) => address);
        await attempt.filed();
        // A draft that was left for want of an annotation would invite a second send.
        await mailbox
          .annotateOriginal(entry.origin, parentId, [stamps.date, ...shown])
          .catch(explained('The original was not annotated'))
          .finally(finish);
      } else await finish();
    });
  }

  async #submit(account: Account, plan: PostingPlan, before: Recipient[], attempt: Attempt): Promise<Recipient[]> {
    const outcomes = before.filter(({ state }) => state !== 'waiting');
    let waiting = before.filter(({ state }) => state === 'waiting');
    for (const { recipients, content } of plan.submissions) {
      const due = waiting.filter(({ address }) => recipients.some((each) => isSame(each.address, address)));
      if (due.length === 0) continue;
      waiting = waiting.filter((recipient) => !due.includes(recipient));
      const transport = await transportOf(account, this.surroundings);
      // Should the server die from here on, nobody can tell whether the relay has it.
      await attempt.record(due.map(({ address }) => ({ address, state: 'uncertain' })));
      const news = await transport(
        plan.sender,
        due.map(({ address }) => address),
        content,
      ).catch(async (error) => {
        await attempt.record(due);
        throw error;
      });
      await attempt.record(news);
      outcomes.push(...news);
    }
    const reply = 'An alias no longer has this address.';
    const dropped = waiting.map(({ address }): Recipient => ({ address, state: 'failed', reply }));
    if (dropped.length > 0) await attempt.record(dropped);
    return [...outcomes, ...dropped];
  }
}

function explained(what: string) {
  return (cause: unknown): never => {
    throw cause instanceof MailhouseError
      ? new MailhouseError('system', `${what}: ${cause.message}`, { cause })
      : cause;
  };
}
