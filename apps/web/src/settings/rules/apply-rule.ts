import type { Layout } from '@mailhouse/core/sync/feed';
import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';
import { api, newId } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import type { Mail } from '../../replica/mail.ts';
import { followingRenames } from '../../replica/renames.ts';

/** As many as one operation may name. */
const AT_ONCE = 1000;

/** What a rule comes to for mail that is already in `folder`. Old mail is never sent on, nor destroyed. */
export function effectOf({ action, result }: TypedRule, folder: string, layout: Layout) {
  const isDiscard = action.kind === 'discard' && result !== 'R';
  if (action.kind !== 'store' && !isDiscard) return undefined;
  const store = action.kind === 'store' ? action : undefined;
  const place = store ? (store.folder ?? folder) : layout.trash;
  const effect = {
    to: place === folder ? undefined : place,
    link: result === 'R',
    add: store?.sequences ?? [],
    remove: store?.unseen === false ? layout.unseen : [],
  };
  return effect.to || effect.add.length + effect.remove.length > 0 ? effect : undefined;
}

export async function applyRule(mail: Mail, rule: TypedRule, folder: string, layout: Layout): Promise<void> {
  const effect = effectOf(rule, folder, layout);
  if (!effect) return;
  const { to, link, add, remove } = effect;
  const found = await api.rules.find.query({ field: rule.field, pattern: rule.pattern, folder });
  const batches = Array.from({ length: Math.ceil(found.length / AT_ONCE) }, (_, at) =>
    found.slice(at * AT_ONCE, (at + 1) * AT_ONCE),
  );
  for (const messages of batches) {
    if (add.length + remove.length > 0) mail.replica.apply({ id: newId(), type: 'mark', messages, add, remove });
    if (to) mail.replica.apply({ id: newId(), type: 'refile', messages, to, link });
  }
  const what = counted(found.length, 'message');
  if (!to || link) return notify({ text: to ? `Filed ${what} in ${folderTitle(layout, to)} too.` : `Marked ${what}.` });
  const named = followingRenames(mail.replica);
  const run = () => {
    for (const batch of batches) {
      const messages = batch.map((message) => ({ ...message, folder: to, number: undefined }));
      mail.replica.apply(named({ id: newId(), type: 'refile', messages, to: folder }));
    }
  };
  notify({ text: `Moved ${what} to ${folderTitle(layout, to)}.`, action: { label: 'Undo', run } });
}
