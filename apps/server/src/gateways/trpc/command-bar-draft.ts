import { addressPrefix, draftField, withDraftField } from '@mailhouse/core/draft/draft';
import { draftFromForm } from '@mailhouse/core/draft/readable-draft';
import type { MadeDraft, Seen } from '@mailhouse/mailbox/command-bar/job';
import { messageGone } from '@mailhouse/mailbox/index/examine';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Services } from '../../jobs/services.ts';
import type { RemoteMailbox } from '../../mailboxes/pool/mailboxes.ts';

/** Saves a command's draft as the composer would, and so under the same checks. */
export async function storeDraft(
  { senders, draftOrigins }: Services,
  account: Account,
  mailbox: RemoteMailbox,
  made: MadeDraft,
): Promise<Seen> {
  const { kind, original, keepsBody, keepsSender } = made;
  const start = kind === 'new' ? { kind } : original && { kind, message: original };
  if (!start) throw messageGone();
  const { draft, origin } = await mailbox.drafts.start(start, await senders.of(account));
  const form = draftFromForm(made.text);
  const from = `${addressPrefix(form)}From`;
  const { fields } = keepsSender ? form : withDraftField(form, from, draftField(draft, from));
  const text = keepsBody ? { body: form.body, attachments: [] } : {};
  const { stored } = await mailbox.drafts.save({ ...draft, fields, ...text }, undefined);
  await draftOrigins.set(account, stored, origin);
  return { key: stored.key, folder: stored.folder, number: stored.number ?? 0 };
}
