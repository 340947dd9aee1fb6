import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { unfold } from '@mailhouse/core/message/header';
import { sourceContent } from '@mailhouse/core/posting/content';
import { type PostingPlan, planPosting } from '@mailhouse/core/posting/plan';
import { openMessageFile } from '@mailhouse/store/message-file';
import { filterMessage, runMhlproc } from './drafting/filter.ts';
import { countOf } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { withTemporaryFiles } from './mime/temporary-files.ts';
import { loadAliases } from './posting/aliases.ts';
import { deliver } from './posting/deliver.ts';
import { fileCopies } from './posting/folder-copies.ts';
import { withOptionalProfile } from './posting/posting-session.ts';
import { recipientGroups, recipientLine } from './posting/recipient-list.ts';
import { SmtpDelivery } from './posting/smtp-delivery.ts';
import { dateNow, ownFromField, uniqueId } from './posting/stamps.ts';
import { PARTLY_POSTED, type PostArguments, postSwitches } from './posting/switches.ts';
import { chosenTransport } from './posting/transport-choice.ts';

async function planFor(session: Session, args: PostArguments, draft: ByteSource): Promise<PostingPlan> {
  const { switches } = args;
  const id = uniqueId(session.host, switches.messageid);
  const isMime = switches.mime && args.lastOf('mime', 'filter') === 'mime';
  const options = {
    date: dateNow(session.host),
    messageId: switches.msgid ? `<${id}>` : undefined,
    aliases: loadAliases(session, args.all('alias')),
    defaultFrom: switches.whom ? unfold(ownFromField(session).value) : undefined,
    isResent: switches.dist,
    format: switches.format,
    width: switches.width === undefined ? undefined : countOf('width', switches.width, 10),
    bccStyle: isMime ? ('mime' as const) : undefined,
    namesBlind: chosenTransport(session, args).kind === 'sendmail/pipe',
  };
  const plan = planPosting(draft, options);
  if (!switches.filter || isMime || !plan.submissions.some(({ kind }) => kind === 'blind')) return plan;
  return planPosting(draft, {
    ...options,
    bccText: [await filtered(session, switches.filter, switches.mhlproc, plan)],
  });
}

function filtered(session: Session, filter: string, proc = 'mhl', { copy }: PostingPlan): Promise<Uint8Array> {
  if (basename(proc) === 'mhl') return filterMessage(session, filter, { name: 'draft', source: copy });
  return withTemporaryFiles(session, (write) =>
    runMhlproc(session, { proc, filter }, (form) => ['-form', form, write(sourceContent(copy))], {}),
  );
}

async function listRecipients(session: Session, args: PostArguments, plan: PostingPlan): Promise<void> {
  const canAsk = chosenTransport(session, args).kind !== 'sendmail/pipe';
  if (args.switches.check && canAsk) {
    const smtp = await SmtpDelivery.open(session, args, plan.sender);
    return smtp.offer(plan.recipients, true).finally(() => smtp.close());
  }
  if (args.switches.check) session.warn('sendmail/pipe cannot check addresses, continuing...');
  for (const { heading, members } of recipientGroups(plan.recipients)) {
    session.print([heading, ...members.map((member) => recipientLine(member, true))].join('\n'));
  }
}

export default defineCommand({
  usage: '[switches] file',
  switches: postSwitches,
  worksWithoutProfile: true,
  async run(started, args) {
    const session = await withOptionalProfile(started);
    const [file, ...more] = args.operands;
    if (file === undefined) throw new MailhouseError('invalid', 'usage: post [switches] file');
    if (more.length > 0) throw new MailhouseError('invalid', 'only one message at a time!');
    const draft = openMessageFile(session.host.resolvePath(file), file);
    try {
      const plan = await planFor(session, args, draft);
      if (args.switches.whom) {
        await listRecipients(session, args, plan);
        return 0;
      }
      for (const warning of plan.warnings) session.warn(warning);
      const isComplete = await deliver(session, args, plan);
      if (!isComplete) return PARTLY_POSTED;
      await fileCopies(session, args, plan);
      if (args.switches.verbose) session.print('Message Processed');
      return 0;
    } finally {
      draft.close();
    }
  },
});
