import { type Draft, oneLine, withDraftField } from '@mailhouse/core/draft/draft';
import { parseMailto } from '@mailhouse/core/draft/mailto';
import { SHARES, sharePath } from '../../platform/device/shares.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';

function fill(inHand: DraftInHand, { fields, body }: Draft): void {
  const { draft } = inHand.record;
  const filled = fields.reduce<Draft>((each, { name, value }) => withDraftField(each, name, value), draft);
  inHand.edit({ fields: filled.fields, body: body + draft.body });
}

/** Puts into a new draft what a mailto: link or another app's share brought, as `query` names it. */
export async function prefill(inHand: DraftInHand, query: URLSearchParams): Promise<void> {
  const [mailto, shared] = [query.get('mailto'), query.get('shared')];
  if (mailto) fill(inHand, parseMailto(mailto));
  if (!shared || !('caches' in window)) return;
  const cache = await caches.open(SHARES);
  const form = await (await cache.match(sharePath(shared)))?.formData();
  if (!form) return;
  const text = (name: string) => String(form.get(name) ?? '').replace(/\r\n?/g, '\n');
  const body = [text('text'), text('url')].filter(Boolean).join('\n');
  fill(inHand, { fields: [{ name: 'Subject', value: oneLine(text('title')) }], body });
  for (const file of form.getAll('files')) {
    // The cache's copy is about to go.
    if (file instanceof File && file.name) inHand.attach(new Blob([await file.arrayBuffer()]), file.name);
  }
  await cache.delete(sharePath(shared));
}
