import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { formatRanges, parseRanges } from '@mailhouse/core/sequences/ranges';
import { decodeLossless, encodeLossless } from '@mailhouse/core/text/lossless';
import { editFile } from '@mailhouse/store/annotate';
import { folderExists, listMessages } from '@mailhouse/store/folders';
import { followMessages } from '../drafting/follow-messages.ts';
import { withFile } from '../drafting/originals.ts';
import type { Session } from '../framework/session.ts';

/** A new draft is a form and then its directive, so a longer one holds forwarded text instead. */
const COMPOSITION_BYTES = 1024 * 1024;

function folderOfOriginals({ host, tree }: Session): string | undefined {
  const folder = host.environment('mhfolder');
  return folder?.startsWith('/') && folderExists(tree, folder) ? folder : undefined;
}

/** Notes the messages that the environment names. The function gives the variables as they should be by then. */
export function followOriginals(session: Session): () => Record<string, string | undefined> {
  const { host, tree } = session;
  const folder = folderOfOriginals(session);
  if (folder === undefined) return () => ({});
  const [alternate, annotation] = [host.environment('mhaltmsg'), host.environment('mhannotate')];
  const annotated = annotation ? parseRanges(host.environment('mhmessages') ?? '', listMessages(tree, folder)) : [];
  const alternateNumber = alternate && dirname(alternate) === folder ? Number(basename(alternate)) : 0;
  const findAnnotated = followMessages(tree, folder, annotated);
  const findAlternate = followMessages(tree, folder, alternateNumber > 0 ? [alternateNumber] : []);

  return () => {
    const present = findAnnotated().filter((number) => number !== undefined);
    const [found] = findAlternate();
    const path = found === undefined ? undefined : `${folder}/${found}`;
    return {
      ...(annotated.length > 0 && {
        mhmessages: formatRanges(present),
        mhannotate: present.length > 0 ? annotation : undefined,
      }),
      ...(alternateNumber > 0 && { mhaltmsg: path, editalt: path }),
    };
  };
}

/** Notes the messages in the directive that `-mime` wrote. The function puts their present numbers in the draft. */
export function followDirective(session: Session, draft: string): (presentDraft: string) => void {
  const folder = folderOfOriginals(session);
  if (folder === undefined || !existsSync(draft)) return () => {};
  const text = withFile(draft, (file) =>
    file.size > COMPOSITION_BYTES ? '' : decodeLossless(file.read(0, file.size)),
  );
  const [written = '', description = '', named = ''] = /\n#forw (\[[a-z ]+\]) \+(.*)\n$/.exec(text) ?? [];
  const numbers = named.startsWith(`${folder} `) ? named.slice(folder.length + 1) : '';
  if (!/^\d[\d ]*$/.test(numbers)) return () => {};
  const find = followMessages(session.tree, folder, numbers.split(' ').map(Number));

  let line = written;
  return (presentDraft) =>
    editFile(
      presentDraft,
      (file) => {
        const bytes = encodeLossless(line);
        const at = Buffer.from(file.read(0, file.size)).indexOf(bytes);
        // A directive that the user has changed is theirs.
        if (at < 0) return [];
        const present = find();
        if (present.includes(undefined)) throw new MailhouseError('missing', `a message to attach has left ${folder}`);
        const old = line;
        line = `\n#forw ${description} +${folder} ${present.join(' ')}\n`;
        return line === old ? [] : [{ start: at, end: at + bytes.length, text: line }];
      },
      {},
    );
}

/** Notes a draft that is in a folder. The function gives its path by then, or undefined if it has left the folder. */
export function followDraft({ host, tree }: Session, draft: string): () => string | undefined {
  if (!/^[1-9]\d*$/.test(basename(draft)) || !existsSync(host.resolvePath(draft))) return () => draft;
  const folder = dirname(host.resolvePath(draft));
  // New drafts are all alike, so the same text proves nothing.
  const find = followMessages(tree, folder, [Number(basename(draft))], { acceptsCopy: false });
  return () => {
    const [number] = find();
    return number === undefined ? undefined : draft.replace(/\d+$/, String(number));
  };
}
