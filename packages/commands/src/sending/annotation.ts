import { properAddress } from '@mailhouse/core/address/render-address';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { planPosting } from '@mailhouse/core/posting/plan';
import { parseRanges } from '@mailhouse/core/sequences/ranges';
import { annotationEdit, editMessage } from '@mailhouse/store/annotate';
import { changeFolder } from '@mailhouse/store/folder-access';
import { folderExists, listMessages } from '@mailhouse/store/folders';
import { followMessages } from '../drafting/follow-messages.ts';
import { folderName } from '../framework/folder-names.ts';
import type { Session } from '../framework/session.ts';
import { loadAliases } from '../posting/aliases.ts';
import { recipientGroups } from '../posting/recipient-list.ts';
import { dateNow } from '../posting/stamps.ts';

/** Annotates the originals for a message that has been posted. */
export type Annotate = (posted: ByteSource, how: { isResent: boolean; aliasFiles: string[] }) => Promise<void>;

/** Notes the messages that the environment asks to have annotated, so that they are found even if renumbered. */
export function prepareAnnotation(session: Session): Annotate {
  const { host, tree } = session;
  const [field, path, messages] = ['mhannotate', 'mhfolder', 'mhmessages'].map((name) => host.environment(name));
  if (!field || !path || !messages) return async () => {};
  const numbers = folderExists(tree, path) ? parseRanges(messages, listMessages(tree, path)) : [];
  const find = followMessages(tree, path, numbers);
  const folder = folderName(session, path.replace(`${tree.root}/`, ''));
  const inPlace = host.environment('mhinplace') !== '0';

  return async (posted, { isResent, aliasFiles }) => {
    try {
      const lines = [dateNow(host), ...shownAddresses(session, posted, isResent, aliasFiles)];
      const edit = annotationEdit({ field, lines });
      await changeFolder(tree, folder, (locked) => {
        const found = find();
        for (const number of found) if (number !== undefined) editMessage(tree, locked, number, edit, { inPlace });
        if (found.length === 0 || found.includes(undefined)) throw new MailhouseError('missing', `it has left ${path}`);
      });
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(`the message was posted, but an original was not annotated: ${error.message}`);
    }
  };
}

/** Blind recipients are left out, since an annotation goes along when its message is forwarded. */
function shownAddresses(session: Session, posted: ByteSource, isResent: boolean, aliasFiles: string[]): string[] {
  try {
    const { recipients } = planPosting(posted, { date: '', isResent, aliases: loadAliases(session, aliasFiles) });
    const groups = recipientGroups(recipients.filter(({ copy }) => copy === 'shown'));
    return groups.flatMap(({ members }) => members.map(({ parsed }) => properAddress(parsed)));
  } catch (error) {
    // Another postproc may take a draft that ours would not.
    if (error instanceof MailhouseError) return [];
    throw error;
  }
}
