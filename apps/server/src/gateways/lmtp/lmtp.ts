import { once } from 'node:events';
import { hostname } from 'node:os';
import { finished } from 'node:stream/promises';
import { domainToASCII } from 'node:url';
import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { joinContent, repeatable } from '@mailhouse/core/posting/content';
import { isFull } from '@mailhouse/mailbox/quota/claim';
import { chunksOf } from '@mailhouse/store/durable-file';
import { withLineFeeds } from '@mailhouse/store/maildrop/line-changes';
import { Semaphore } from 'async-mutex';
import type { SMTPServerDataStream, SMTPServerEnvelope, SMTPServerSession } from 'smtp-server';
import { traceFields } from '../../jobs/intake/trace-fields.ts';
import type { Services } from '../../jobs/services.ts';
import { logFault } from '../../platform/log/log.ts';

const DELIVERIES_AT_ONCE = 4;

const refusal = (responseCode: number, text: string) => Object.assign(new Error(text), { responseCode });
const unknownUser = () => refusal(550, 'There is no such user here');

/** Accounts have an international domain in its xn-- form, and so does mail, but the LMTP library decodes that. */
function withAsciiDomain(address: string): string {
  const start = address.lastIndexOf('@') + 1;
  const domain = address.slice(start);
  return start > 0 && /\P{ASCII}/u.test(domain) ? address.slice(0, start) + (domainToASCII(domain) || domain) : address;
}

/** The cause would tell a stranger of the mailbox's tree. */
function passingFault(error: unknown, mailboxId?: string): Error {
  if (isFull(error)) return refusal(452, 'The mailbox is full; try again later');
  logFault(error, mailboxId);
  return refusal(451, 'The mailbox can not take the message now; try again later');
}

/** Reads the stream to its end, but keeps nothing past the limit. */
async function* withinLimit(stream: SMTPServerDataStream): AsyncIterable<Uint8Array> {
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) if (!stream.sizeExceeded) yield chunk;
}

/** Gives the reply for each of `recipients`. */
async function deliver(
  services: Services,
  file: ByteSource,
  session: SMTPServerSession,
  recipients: readonly string[],
) {
  const { intake } = services;
  const sender = session.envelope.mailFrom ? withAsciiDomain(session.envelope.mailFrom.address) : '';
  const date = formatDate(Math.floor(Date.now() / 1000), -new Date().getTimezoneOffset());
  const client = `${session.hostNameAppearsAs.replace(/[^\w.:[\]-]/g, '_')} ([${session.remoteAddress}])`;
  const received = `from ${client} by ${hostname()} (Mailhouse) with LMTP; ${date}`;
  const text = repeatable(() => withLineFeeds(chunksOf(file))[Symbol.iterator]());
  const deliverTo = async (address: string) => {
    const mount = await intake.mailboxFor(address);
    if (!mount) return unknownUser();
    return intake.receive(mount, joinContent(traceFields(sender, address, received), text), { sender, address }).then(
      () => 'Delivered',
      (error) => passingFault(error, mount.id),
    );
  };
  // Several at once, so that a mailbox that is slow keeps the message from no other.
  const turns = new Semaphore(DELIVERIES_AT_ONCE);
  const replies = new Map<string, Promise<string | Error>>();
  const replyFor = (address: string) => {
    const key = address.toLowerCase();
    const reply = replies.get(key) ?? turns.runExclusive(() => deliverTo(address).catch(passingFault));
    replies.set(key, reply);
    return reply;
  };
  return Promise.all(recipients.map(replyFor));
}

/** Takes mail from a mail server (RFC 2033), if MAILHOUSE_LMTP_PORT is set. */
export async function serveLmtp(services: Services): Promise<{ port: number; stop(): Promise<void> } | undefined> {
  const { lmtpHost: host, lmtpPort: port, maxMessageBytes } = services.settings;
  if (port === undefined) return undefined;
  const { SMTPServer } = await import('smtp-server');
  // The library lists a repeated recipient once, but each accepted RCPT is owed a reply of its own.
  const accepted = new WeakMap<SMTPServerEnvelope, string[]>();
  const underWay = new Set<Promise<unknown>>();

  const take = async (stream: SMTPServerDataStream, session: SMTPServerSession) => {
    const recipients = accepted.get(session.envelope) ?? [];
    const tooBig = () => refusal(552, `The message is over ${maxMessageBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES)`);
    try {
      return await services.spool.withMessage(withinLimit(stream), async (file) =>
        stream.sizeExceeded ? recipients.map(tooBig) : deliver(services, file, session, recipients),
      );
    } catch (error) {
      const isWhole = await finished(stream.resume()).then(
        () => true,
        () => false,
      );
      const reply = isWhole ? passingFault(error) : refusal(451, 'The message was cut short');
      return recipients.map(() => reply);
    }
  };

  const server = new SMTPServer({
    lmtp: true,
    banner: 'Mailhouse',
    size: maxMessageBytes,
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    hideENHANCEDSTATUSCODES: false,
    hideDSN: true,
    // The mail server has accepted the sender already, and a refusal here would bounce the mail.
    lenientAddressParsing: true,
    maxRecipients: 1000,
    socketTimeout: 10 * 60_000,
    closeTimeout: 100,
    onRcptTo(recipient, { envelope }, done) {
      const address = withAsciiDomain(recipient.address);
      services.intake.mailboxFor(address).then(
        (mount) => {
          if (mount) accepted.set(envelope, [...(accepted.get(envelope) ?? []), address]);
          done(mount ? null : unknownUser());
        },
        (error) => done(passingFault(error)),
      );
    },
    onData(stream, session, done) {
      const work = take(stream, session).then((replies) => {
        underWay.delete(work);
        done(null, replies);
      });
      underWay.add(work);
    },
  });
  // A client that hangs up is no news.
  server.on('error', () => {});
  await once(server.listen(port, host), 'listening').catch((cause: Error) => {
    const advice = 'MAILHOUSE_LMTP_HOST and MAILHOUSE_LMTP_PORT choose another address';
    throw new MailhouseError('system', `can't listen on ${host} port ${port}: ${cause.message}; ${advice}`, { cause });
  });
  const bound = server.server.address();
  return {
    port: bound && typeof bound === 'object' ? bound.port : port,
    async stop() {
      // Hanging up before the reply would have the message delivered again.
      while (underWay.size > 0) await Promise.all(underWay);
      await new Promise<void>((closed) => server.close(closed));
    },
  };
}
