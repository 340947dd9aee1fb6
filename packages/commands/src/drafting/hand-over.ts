import { wordsOf } from '@mailhouse/core/profile/profile';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import { runProc } from '../framework/procs.ts';
import { runCommand } from '../framework/run-command.ts';
import type { Selection } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import { defaultEditor } from '../whatnow/editing.ts';
import { withEnvironment } from '../whatnow/environment.ts';
import type { Given } from './switches.ts';

export interface Handover {
  draft: string;
  /** The draft was begun earlier, so a failed first edit must not set it aside. */
  isUsed?: boolean;
  /** The path of the message that is answered or redistributed. */
  alternate?: string;
  /** The messages that the draft is about, if they are in a folder. */
  selection?: Selection | undefined;
  /** The field that `-annotate` has send add to them. */
  annotation?: 'Replied' | 'Forwarded' | 'Resent';
  /** The body is a directive for mhbuild, and holds no text from mail. */
  isComposition?: boolean;
}

/** Passes the draft to the whatnowproc, in the environment that mh-profile(5) describes, and gives its exit status. */
export async function handOver(session: Session, args: Given, handover: Handover): Promise<number> {
  const chosen = last(args, 'whatnowproc', 'build');
  if (chosen && typeof chosen.value !== 'string') return 0;
  const proc = String(chosen?.value ?? session.setting('whatnowproc') ?? 'whatnow');
  const host = withEnvironment(session.host, environmentOf(session, args, handover));
  const [program, ...words] = wordsOf(proc);
  if (program !== 'whatnow') return (await runProc(host, proc, [], { ownsInterrupts: true })).status;
  const { default: whatnow } = await import('../whatnow.ts');
  return runCommand(host, whatnow, 'whatnow', words);
}

function last({ given }: Given, ...names: string[]) {
  return given.findLast(({ name }) => names.includes(name));
}

/** Every variable is named, so that none is inherited from a draft in whose editor this command was started. */
function environmentOf(session: Session, args: Given, handover: Handover): Record<string, string | undefined> {
  const { draft, isUsed, alternate, selection, annotation, isComposition } = handover;
  const flag = (isSet: unknown) => (isSet ? '1' : '0');
  const editor = last(args, 'editor', 'noedit')?.value ?? defaultEditor(session);
  const annotated = last(args, 'annotate')?.value ? selection : undefined;
  return {
    mhdraft: draft,
    mheditor: typeof editor === 'string' ? editor : undefined,
    mhuse: flag(isUsed),
    mhdist: flag(annotation === 'Resent'),
    mhatfile: flag(last(args, 'atfile')?.value),
    mhaltmsg: alternate,
    editalt: alternate,
    mhfolder: selection?.folder.path,
    mhannotate: annotated && annotation,
    mhmessages: annotated && formatRanges(annotated.numbers),
    mhinplace: annotated && flag(last(args, 'inplace')?.value ?? true),
    mhautomime: isComposition && session.setting('automimeproc') === '1' ? '1' : undefined,
  };
}
