import { statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import type { Session } from '../framework/session.ts';
import type { DraftPlace } from './draft-place.ts';
import { listFile, refileDraft } from './draft-programs.ts';
import { chooseResponse } from './responses.ts';

/** Where to write the new draft, or the old one to go on with. Undefined if the user gives up. */
type Disposition = { place: DraftPlace; isUsed?: false } | { place: { path: string }; isUsed: true } | undefined;

/** Asks what to do if there is a draft in `place` already. Only comp offers to use it. */
export async function askDisposition(
  session: Session,
  place: DraftPlace,
  { isComp = false } = {},
): Promise<Disposition> {
  const { host } = session;
  const { path, folder } = place;
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path === undefined || !stats) return { place };
  const responses = [
    { name: 'quit' },
    { name: 'replace' },
    ...(isComp ? [{ name: 'use' }] : []),
    { name: 'list' },
    { name: 'refile', hint: isComp && folder === undefined ? undefined : '+folder' },
    ...(folder === undefined ? [] : [{ name: 'new' }]),
  ];
  host.write(`Draft "${path}" exists (${stats.size} bytes).`);
  for (;;) {
    host.write('\nDisposition? ');
    const line = host.readLine();
    if (line === undefined) throw new MailhouseError('invalid', `no answer; the draft is left on ${path}`);
    const { response, rest } = chooseResponse(session, responses, line) ?? {};
    const name = response?.name;
    if (name === 'quit') return undefined;
    if (name === 'replace') return { place };
    if (name === 'use') return { place: { path }, isUsed: true };
    if (name === 'new' && folder !== undefined) return { place: { folder } };
    if (name === 'list') await listFile(session, path, wordsOf(rest));
    if (name === 'refile' && (await refileDraft(session, path, wordsOf(rest)))) return { place };
  }
}
