import { MailhouseError } from '@mailhouse/core/errors';
import type { Content } from '@mailhouse/core/posting/content';
import type { Submission } from '@mailhouse/core/posting/plan';
import type { Recipient } from '@mailhouse/core/posting/posted-header';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { failureVerdict, SmtpSession } from '@mailhouse/transport/smtp/session';
import type { Session } from '../framework/session.ts';
import { recipientGroups, recipientLine } from './recipient-list.ts';
import type { PostArguments } from './switches.ts';
import { chosenRelay } from './transport-choice.ts';

/** The server may or may not have taken the message. */
export class UncertainDelivery extends MailhouseError {}

/** As in nmh, a message goes to all of its recipients or to none. */
export class SmtpDelivery {
  private constructor(
    private readonly session: Session,
    private readonly switches: PostArguments['switches'],
    private readonly smtp: SmtpSession,
    private readonly sender: string,
  ) {}

  static async open(session: Session, args: PostArguments, sender: string): Promise<SmtpDelivery> {
    const relay = await chosenRelay(session, args);
    const place = relay.socket ? relay.host : `${relay.host}:${relay.port}`;
    const smtp = await reporting(`problem initializing server ${place}`, () => SmtpSession.open(relay));
    return new SmtpDelivery(session, args.switches, smtp, sender);
  }

  /** Starts a transaction, and throws unless the server takes every recipient. */
  offer(recipients: readonly Recipient[], isListed: boolean, content?: Content): Promise<void> {
    const { session, smtp, sender } = this;
    const { whom = false, watch } = this.switches;
    return reporting('problem with the server', async () => {
      const start = await smtp.mail({ sender, recipients: recipients.map(({ address }) => address) }, content);
      if (start.status !== 'accepted') throw refusal([start.status], `sender ${sender} refused; ${start.reply}`);
      const refused: string[] = [];
      for (const { heading, members } of recipientGroups(recipients)) {
        if (isListed) session.print(heading);
        for (const recipient of members) {
          const verdict = await smtp.recipient(recipient.address);
          const line = recipientLine(recipient, whom, verdict);
          if (verdict.status !== 'accepted') refused.push(verdict.status);
          if (isListed) session.print(line);
          else if (verdict.status !== 'accepted' || (watch && content)) session.host.writeError(`${line}\n`);
        }
      }
      const { length } = refused;
      if (length > 0) throw refusal(refused, `${length} addressee${length > 1 ? 's' : ''} undeliverable`);
    });
  }

  async send({ recipients, content }: Submission, isListed: boolean): Promise<void> {
    await this.offer(recipients, isListed, content);
    const { status, reply } = await this.smtp.data(content);
    if (status === 'uncertain') {
      throw new UncertainDelivery('system', `no answer came after the message was sent, so it may have gone; ${reply}`);
    }
    if (status !== 'accepted') throw refusal([status], `posting failed; ${reply}`);
    if (this.switches.watch) this.session.host.writeError(`  ${disarmControls(reply)}\n`);
  }

  close(): Promise<void> {
    return this.smtp.close();
  }
}

/** The kind tells rcvdist whether to have the mail server try again. */
function refusal(statuses: readonly string[], message: string): MailhouseError {
  return new MailhouseError(statuses.includes('permanent') ? 'refused' : 'system', message);
}

async function reporting<T>(failure: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw new MailhouseError('system', `${failure}; ${failureVerdict(error).reply}`);
  }
}
