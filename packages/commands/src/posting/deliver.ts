import { MailhouseError } from '@mailhouse/core/errors';
import type { PostingPlan, Submission } from '@mailhouse/core/posting/plan';
import type { Session } from '../framework/session.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';
import { SmtpDelivery, UncertainDelivery } from './smtp-delivery.ts';
import type { PostArguments } from './switches.ts';
import { chosenTransport } from './transport-choice.ts';

/** Hands the messages to the transport. Throws if nobody got one, and gives false if only some did or may have. */
export async function deliver(session: Session, args: PostArguments, plan: PostingPlan): Promise<boolean> {
  const { verbose = false } = args.switches;
  const tell = (step: string) => verbose && session.print(` -- ${step} --`);
  const hasBlind = plan.submissions.some(({ kind }) => kind === 'blind');
  const { kind, sendmail } = chosenTransport(session, args);
  if (kind === 'sendmail/pipe') checkPipeable(plan);
  const smtp = kind === 'sendmail/pipe' ? undefined : await SmtpDelivery.open(session, args, plan.sender);
  let isAnySent = false;
  try {
    if (smtp && plan.submissions.length > 1) {
      tell('Address Verification');
      await smtp.offer(plan.recipients, verbose);
      tell('Address Verification Successful');
    }
    for (const submission of plan.submissions) {
      const title = hasBlind ? (submission.kind === 'blind' ? 'Blind ' : 'Sighted ') : '';
      tell(`Posting for ${title || 'All '}Recipients`);
      if (smtp) await smtp.send(submission, verbose && hasBlind);
      else await pipe(session, [sendmail, ...pipeOptions(args, plan)], submission);
      isAnySent = true;
      if (smtp) tell(`${title}Recipient Copies Posted`);
    }
    return true;
  } catch (error) {
    if (!(error instanceof MailhouseError) || !(isAnySent || error instanceof UncertainDelivery)) throw error;
    session.warn(error.message);
    if (isAnySent) session.warn('the sighted recipients have the message; leave only the Bcc field to send it again');
    return false;
  } finally {
    await smtp?.close();
  }
}

/** `sendmail -t` finds its recipients in the header. */
function checkPipeable({ recipients }: PostingPlan): void {
  const hidden = recipients.find(({ copy }) => copy === 'hidden');
  if (!hidden) return;
  const what = hidden.field === 'dcc' ? 'Dcc header is not supported' : 'blind lists not compatible';
  throw new MailhouseError('invalid', `${what} with sendmail/pipe`);
}

function pipeOptions({ switches }: PostArguments, { sender, authors }: PostingPlan): string[] {
  const envelope = sender === authors[0] ? [] : ['-f', sender || '<>'];
  return ['-t', '-i', ...(switches.watch || switches.snoop ? ['-v'] : []), ...envelope];
}

/** From a file, so that sendmail can't take half a message for a whole one if we are killed. */
function pipe(session: Session, argv: readonly string[], { content }: Submission): Promise<void> {
  return withTemporaryFiles(session, async (write) => {
    const { status } = await session.host.run(['/bin/sh', '-c', 'exec "$@" <"$0"', write(content), ...argv]);
    if (status !== 0) throw new MailhouseError('system', `${argv[0]} exited with status ${status}`);
  });
}
