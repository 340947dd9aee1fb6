import { MailhouseError } from '@mailhouse/core/errors';
import { recordSelection } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import { draftChoice, draftFile, newDraftPlace, writeDraft } from './draft-place.ts';
import { askDisposition } from './existing-draft.ts';
import { followMessages } from './follow-messages.ts';
import { type Handover, handOver } from './hand-over.ts';
import type { Originals } from './originals.ts';
import type { Given } from './switches.ts';

interface Answer extends Pick<Handover, 'alternate' | 'annotation' | 'isComposition'> {
  originals: Originals;
  /** With `-build`: the file of the mail directory to write, without a question. */
  buildFile?: string | undefined;
  /** Called once the draft has a place, because it may ask questions of its own. */
  content(): Promise<Iterable<Uint8Array>>;
  afterWriting?(): Promise<void>;
}

/** What repl, forw and dist have in common: place the draft, write it, move to the original, and ask what now. */
export async function draftAnswer(session: Session, args: Given, answer: Answer): Promise<number> {
  const { originals, buildFile, content, afterWriting, ...handover } = answer;
  const { selection } = originals;
  if (session.host.frontEnd) {
    session.host.frontEnd.drafted(await content());
    if (selection) await recordSelection(session, selection, { cur: selection.numbers[0] });
    return 0;
  }
  const choice = draftChoice(session, args);
  const find = selection && followMessages(session.tree, selection.folder.path, selection.numbers);
  const disposition = buildFile
    ? { place: draftFile(session, buildFile) }
    : await askDisposition(session, await newDraftPlace(session, choice));
  if (!disposition) return 0;
  const chunks = await content();
  if (selection && find?.().join() !== selection.numbers.join()) {
    throw new MailhouseError('missing', `the messages of ${selection.folder.name} changed meanwhile; start again`);
  }
  const draft = await writeDraft(session, disposition.place, chunks);
  if (selection) await recordSelection(session, selection, { cur: selection.numbers[0] });
  await afterWriting?.();
  return handOver(session, args, { ...handover, draft, selection });
}
