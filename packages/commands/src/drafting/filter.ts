import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { findForm } from '../formatting/find-form.ts';
import type { ProgramOptions } from '../framework/host.ts';
import { runProc } from '../framework/procs.ts';
import { Session } from '../framework/session.ts';
import { parseArguments } from '../framework/switches.ts';
import { collectingHost } from '../mime/collecting-host.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';
import { listWithMhl, mhlSwitches } from '../showing/mhl-listing.ts';

/** The profile's mhlproc, if that is not mhl. */
export function foreignMhlproc(session: Session): string | undefined {
  const proc = session.setting('mhlproc');
  return basename(wordsOf(proc)[0] ?? 'mhl') === 'mhl' ? undefined : proc;
}

/** A message as mhl lays it out by the form `filter`. */
export async function filterMessage(
  session: Session,
  filter: string,
  message: { name: string; source: ByteSource },
  fmtproc?: string | false,
): Promise<Uint8Array> {
  const host = collectingHost(session.host);
  const collecting = Object.assign(new Session(host, session.name), { context: session.context });
  const words = [...wordsOf(session.setting('mhl')), ...wordsOf(session.setting('mhlproc')).slice(1)];
  const { switches } = parseArguments(mhlSwitches, words);
  const { name, source } = message;
  await listWithMhl(collecting, { ...switches, form: filter, clear: false, fmtproc: fmtproc ?? switches.fmtproc }, [
    { name, open: () => ({ size: source.size, read: (start, end) => source.read(start, end) }) },
  ]);
  return host.collected();
}

/** What another mhlproc prints. `args` is given the path of the filter, which for one of our own is a passing copy. */
export function runMhlproc(
  session: Session,
  { proc, filter }: { proc: string; filter: string },
  args: (formPath: string) => string[],
  options: ProgramOptions,
): Promise<Uint8Array> {
  const { file, text } = findForm(session, filter);
  return withTemporaryFiles(session, async (write) => {
    const path = file.startsWith('/') ? file : write([encodeLossless(text)]);
    const { status, output } = await runProc(session.host, proc, args(path), { ...options, capture: true });
    if (status !== 0) throw new MailhouseError('system', `${proc}: exited ${status}`);
    return output;
  });
}
