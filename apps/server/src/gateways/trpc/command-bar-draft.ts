import { addressPrefix, draftField, withDraftField } from '@mailhouse/core/draft/draft';
import { draftFromForm } from '@mailhouse/core/draft/readable-draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { MadeDraft, Seen } from '@mailhouse/mailbox/command-bar/job';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Services } from '../../jobs/services.ts';

/** Saves a command's draft as the composer would, and so under the same checks. */
export async function storeDraft(
  { senders, draftOrigins }: Services,
  mount: Mount,
  mailbox: Mailbox,
  made: MadeDraft,
): Promise<Seen> {
  const { kind, original, keepsBody, keepsSender, keepsFcc } = made;
  const start = kind === 'new' ? { kind } : original && { kind, message: original };
  if (!start) throw new MailhouseError('missing', 'That message is no longer in the mailbox.');
  const { draft, origin } = await mailbox.startDraft(start, await senders.of(mount));
  const form = draftFromForm(made.text);
  const from = `${addressPrefix(form)}From`;
  const fromSender = keepsSender ? form : withDraftField(form, from, draftField(draft, from));
  const fcc = keepsFcc ? '' : draftField(draft, 'Fcc');
  const { fields } = fcc ? withDraftField(fromSender, 'Fcc', fcc) : fromSender;
  const text = keepsBody ? { body: form.body, attachments: [] } : {};
  const { stored } = await mailbox.saveDraft({ ...draft, fields, ...text }, undefined);
  await draftOrigins.set(mount, stored, origin);
  return { key: stored.key, folder: stored.folder, number: stored.number ?? 0 };
}
