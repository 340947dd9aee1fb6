import { addressPrefix, draftField, withDraftField } from '@mailhouse/core/draft/draft';
import { draftFromForm } from '@mailhouse/core/draft/readable-draft';
import { messageGone } from '../index/examine.ts';
import type { RemoteMailbox } from '../mailbox/mailboxes.ts';
import type { Sender } from '../preferences/senders.ts';
import type { MadeDraft, Seen } from './job.ts';

/** Saves a command's draft as the composer would, and so under the same checks. */
export async function storeDraft(
  mailbox: RemoteMailbox,
  made: MadeDraft,
  senders: [Sender, ...Sender[]],
): Promise<Seen> {
  const { kind, original, keepsBody, keepsSender } = made;
  const start = kind === 'new' ? { kind } : original && { kind, message: original };
  if (!start) throw messageGone();
  const { draft, origin } = await mailbox.drafts.start(start, senders);
  const form = draftFromForm(made.text);
  const from = `${addressPrefix(form)}From`;
  const { fields } = keepsSender ? form : withDraftField(form, from, draftField(draft, from));
  const text = keepsBody ? { body: form.body, attachments: [] } : {};
  const { stored } = await mailbox.drafts.save({ ...draft, fields, ...text }, origin, undefined);
  return { key: stored.key, folder: stored.folder, number: stored.number ?? 0 };
}
