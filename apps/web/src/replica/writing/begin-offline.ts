import { beginDraft, type DraftKit, ORIGIN_KINDS } from '@mailhouse/core/draft/begin-draft';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { isOtherMessage } from '@mailhouse/core/sync/body';
import type { Reference } from '@mailhouse/core/sync/operation';
import { StatusError } from '../../platform/api/api.ts';
import type { DraftKind } from '../../platform/routes/route.ts';
import type { StoredMail } from '../stored/stored-mail.ts';
import type { DraftRecord } from './draft-store.ts';

export type Begun = Pick<DraftRecord, 'draft' | 'origin' | 'stored'> & { files?: { name: string; content: Blob }[] };

const lacking = (what: string) =>
  new StatusError(503, `The server can’t be reached, and this device does not have ${what}.`);

/** What the server would give for the start of a draft, made from what is stored. The files are still to be attached. */
export async function beginOffline(
  stored: StoredMail,
  kind: DraftKind,
  message: Reference | undefined,
): Promise<Begun> {
  if (kind === 'draft' && message) {
    const opened = await stored.recall<Begun>(message.key);
    if (!opened) throw lacking('the draft');
    return opened;
  }
  const kit = await stored.recall<DraftKit>('kit');
  if (!kit) throw lacking('your forms');
  const now = Math.floor(Date.now() / 1000);
  const empty = { attachments: [], terminalFields: [] };
  if (kind === 'new' || kind === 'draft' || !message)
    return { draft: { ...(await beginDraft(kit, now)).draft, ...empty } };

  const body = await stored.store?.body(message.key);
  if (!body || isOtherMessage(body.row, message)) throw lacking('the message');
  if (body.view && kind.startsWith('forward')) throw lacking('all of the message');
  const { draft, files } = await beginDraft(kit, now, { kind, source: bytesSource(body.source) });
  return {
    draft: { ...draft, ...empty },
    origin: { kind: ORIGIN_KINDS[kind], message },
    files: files.map(({ name, content }) => {
      const chunks = 'read' in content ? [content.read(0, content.size)] : content;
      return { name, content: new Blob(Array.from(chunks, (chunk) => chunk.slice())) };
    }),
  };
}
