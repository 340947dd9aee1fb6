import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import type { Content } from '@mailhouse/core/posting/content';
import { splitDraft } from '@mailhouse/core/posting/partial';
import { failureVerdict } from '@mailhouse/transport/smtp/session';
import { relaySizeLimit } from '@mailhouse/transport/smtp/submit';
import type { Session } from '../framework/session.ts';
import { parseArguments } from '../framework/switches.ts';
import { isOwnProc } from '../posting/own-procs.ts';
import { uniqueId } from '../posting/stamps.ts';
import { postSwitches } from '../posting/switches.ts';
import { chosenRelay, chosenTransport } from '../posting/transport-choice.ts';

/** CRLF line ends add a byte to each line of base64, and post and the relay add fields. */
const GROWTH = 1.02;
const ADDED_BYTES = 2048;
/** Every relay takes this much (RFC 5321 section 4.5.3.1.7), so none need be asked. */
const SMALL_BYTES = 60_000;

/** The draft as pieces of the usual size, or none if it is no larger than that. */
export function usualPieces(session: Session, draft: ByteSource): Content[] {
  return splitDraft(draft, uniqueId(session.host));
}

/** Pieces as large as the relay takes, or none if it takes the whole or does not say. */
export async function fittedPieces(session: Session, draft: ByteSource, words: readonly string[]): Promise<Content[]> {
  const limit =
    draft.size > SMALL_BYTES && isOwnProc(session, 'postproc') ? await sizeLimit(session, words) : undefined;
  if (limit === undefined) return [];
  const { bodyStart } = readHeader(draft);
  const room = Math.floor(limit / GROWTH) - ADDED_BYTES - 2 * bodyStart;
  if (room < ADDED_BYTES) throw new MailhouseError('limit', `the server takes messages of only ${limit} bytes`);
  return splitDraft(draft, uniqueId(session.host), room);
}

async function sizeLimit(session: Session, words: readonly string[]): Promise<number | undefined> {
  const args = parseArguments(postSwitches, [...words, '-nosasl']);
  if (chosenTransport(session, args).kind === 'sendmail/pipe') return undefined;
  try {
    return await relaySizeLimit(await chosenRelay(session, args));
  } catch (error) {
    // post will meet the same failure, and report it.
    failureVerdict(error);
    return undefined;
  }
}
