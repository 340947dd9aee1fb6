import { formatDate } from '@mailhouse/core/date/format-date';
import type { Draft } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { MailboxCall } from '../mailbox/mailboxes.ts';
import type { Services } from '../services.ts';
import { buildMessage, messageIds } from './build-message.ts';
import { transport } from './transport.ts';

export interface SendRequest {
  draft: Draft;
  replaces?: Reference;
  answers?: Reference;
}

export interface SendOutcome {
  /** `uncertain`: the server stopped while sending, so the message may or may not have gone. */
  status: 'sent' | 'not-sent' | 'uncertain';
  problems: string[];
  /** The stored draft, which is kept whenever there is a problem. */
  draft?: Reference;
}

export const UNCERTAIN: SendOutcome = {
  status: 'uncertain',
  problems: ['The server stopped while sending, so the message may or may not have gone. Its draft is kept.'],
};

/** The draft is on disk from before anything is sent until everything is filed. */
export async function send(services: Services, mailbox: MailboxCall, request: SendRequest): Promise<SendOutcome> {
  let draft = request.replaces;
  let sent: Awaited<ReturnType<typeof post>>;
  try {
    draft = await mailbox('saveDraft', request.draft, request.replaces);
    sent = await post(services, mailbox, request.draft);
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    return { status: 'not-sent', problems: [error.message], draft };
  }

  const { posting, message, problems } = sent;
  const attempt = (what: string, step: Promise<void>) =>
    step.catch((error) => problems.push(`${what}: ${error instanceof MailhouseError ? error.message : 'a fault'}`));
  for (const folder of posting.fcc) await attempt(`No copy was filed in +${folder}`, mailbox('file', folder, message));
  const isKept = problems.length > 0;

  const original = request.answers ?? messageIds(posting.inReplyTo)[0];
  if (original) {
    const date = formatDate(Math.floor(Date.now() / 1000), -new Date().getTimezoneOffset());
    const sighted = [...posting.to, ...posting.cc].map(({ address }) => address);
    await attempt('The original was not marked as replied', mailbox('markReplied', original, [date, ...sighted]));
  }
  if (!isKept) await attempt('The draft was not removed', mailbox('discardDraft', draft));
  return { status: 'sent', problems, draft: isKept ? draft : undefined };
}

async function post(services: Services, mailbox: MailboxCall, draft: Draft) {
  const posting = await mailbox('posting', draft);
  const message = await buildMessage(posting);
  const { maxMessageBytes } = services.settings;
  if (message.length > maxMessageBytes) {
    throw new MailhouseError('limit', `The message is over ${maxMessageBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES).`);
  }
  return { posting, message, problems: await transport(services, posting, message) };
}
