import { stuffDashes } from '@mailhouse/core/draft/encapsulation';
import { type Content, joinContent } from '@mailhouse/core/posting/content';
import { concatBytes, encodeLossless } from '@mailhouse/core/text/lossless';
import type { Host } from '../framework/host.ts';
import { runOwnProc } from '../framework/procs.ts';
import { Session } from '../framework/session.ts';
import type { GivenSwitch } from '../framework/switches.ts';
import { collectingHost } from '../mime/collecting-host.ts';
import { switchWords, transportSwitches } from '../posting/switches.ts';

/** A session for a pushed send, which has no terminal: all that it and its programs say is kept for the notice. */
export function trappedSession(session: Session): { session: Session; said(): Uint8Array } {
  const collecting = collectingHost(session.host);
  const host: Host = {
    ...collecting,
    writeError: collecting.write,
    run: (argv, options) =>
      collecting.run(options?.capture ? argv : ['/bin/sh', '-c', 'exec "$@" 2>&1', 'sh', ...argv], options),
  };
  const trapped = Object.assign(new Session(host, session.name), { context: session.context });
  return { session: trapped, said: collecting.collected };
}

interface Failure {
  path: string;
  said: Uint8Array;
  isPartlyPosted: boolean;
  /** To be enclosed. */
  draft: Content | undefined;
}

/** Mails the user, with the mailproc, that a pushed draft did not go. */
export async function sendFailureNotice(session: Session, given: readonly GivenSwitch[], failure: Failure) {
  const { path, said, isPartlyPosted, draft } = failure;
  const verdict = isPartlyPosted ? 'Message may have reached some recipients.' : 'Message not delivered to anyone.';
  const enclosure = draft
    ? joinContent('\n------- Unsent Draft\n\n', stuffDashes(draft), '\n------- End of Unsent Draft\n')
    : [];
  const input = concatBytes([said, encodeLossless(`\n${verdict}\n`), ...enclosure]);
  const transport = session.setting('mailproc') === undefined ? switchWords(given, transportSwitches) : [];
  const words = [session.host.account().user, '-subject', `send failed on ${draft ? 'enclosed draft' : path}`];
  await runOwnProc(session, 'mailproc', 'mhmail', [...words, ...transport], { input });
}
