import { draftComponents } from '@mailhouse/core/draft/form-input';
import { MailhouseError } from '@mailhouse/core/errors';
import { endLine } from '@mailhouse/core/format/scan-line';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { changeFolder } from '@mailhouse/store/folder-access';
import { openMessageFile } from '@mailhouse/store/message-file';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { draftChoice, draftFile, draftMessage, newDraftPlace, writeDraft } from './drafting/draft-place.ts';
import { askDisposition } from './drafting/existing-draft.ts';
import { handOver } from './drafting/hand-over.ts';
import { fileChunks, findOriginal } from './drafting/originals.ts';
import {
  addressSwitches,
  buildSwitch,
  draftSwitches,
  draftWidth,
  formSwitch,
  layoutSwitches,
  subjectSwitch,
  switchComponents,
  whatnowSwitch,
} from './drafting/switches.ts';
import { compileForm } from './formatting/chosen-format.ts';
import { findForm } from './formatting/find-form.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import type { Arguments } from './framework/switches.ts';

const switches = {
  ...draftSwitches,
  file: { argument: 'file', help: 'Keep the draft in this file.' },
  ...formSwitch,
  use: { negatable: true, help: 'Go on with a draft that was begun earlier.' },
  ...whatnowSwitch,
  ...buildSwitch,
  ...addressSwitches,
  ...layoutSwitches,
  ...subjectSwitch,
} as const;

type Args = Arguments<typeof switches>;

export default defineCommand({
  usage: '[+folder] [msg] [switches]',
  switches,
  async run(session, args) {
    const { build, use } = args.switches;
    if (args.words.length > 1) throw new MailhouseError('invalid', 'only one message at a time!');
    const { file, folder, message, modelWords } = whichDraft(session, args);

    if (use) {
      const { path } =
        folder === undefined ? draftFile(session, file) : await draftMessage(session, folder, message ?? 'cur');
      openMessageFile(path).close();
      return handOver(session, args, { draft: path, isUsed: true });
    }

    const hasModel = modelWords.length + args.folders.length > 0;
    const content = hasModel ? await modelContent(session, args, modelWords) : await formContent(session, args);
    if (session.host.frontEnd) {
      session.host.frontEnd.drafted(content);
      return 0;
    }
    const place = folder === undefined ? draftFile(session, file) : await newDraftPlace(session, { folder, message });
    if (build) return handOver(session, args, { draft: await writeDraft(session, place, content) });
    const answer = await askDisposition(session, place, { isComp: true });
    if (!answer) return 0;
    if (answer.isUsed) return handOver(session, args, { draft: answer.place.path, isUsed: true });
    return handOver(session, args, { draft: await writeDraft(session, answer.place, content) });
  },
});

/** With a draft folder, a message with no `+folder` is the draft itself. Otherwise it is a model for the draft. */
function whichDraft(session: Session, args: Args) {
  const file = args.only('file', 'only one file at a time!');
  const { folder, message } = draftChoice(session, args);
  const isWordDraft = folder !== undefined && file === undefined && message === undefined && args.folders.length === 0;
  const modelWords = isWordDraft ? [] : args.words;
  if (args.switches.build) return { modelWords };
  if (file !== undefined || folder === undefined) return { file: file ?? message, modelWords };
  return { folder, message: isWordDraft ? args.words[0] : message, modelWords };
}

async function modelContent(session: Session, args: Args, words: string[]): Promise<Iterable<Uint8Array>> {
  const { tree } = session;
  if (args.switches.form) throw new MailhouseError('invalid', "can't mix forms and folders/msgs");
  const { path, selection } = await findOriginal(session, { folders: args.folders, words });
  if (selection && session.setting('Previous-Sequence')) {
    await changeFolder(tree, selection.folder.name, (locked) => setPreviousSequence(tree, locked, selection.numbers));
  }
  return fileChunks(path);
}

async function formContent(session: Session, args: Args): Promise<Iterable<Uint8Array>> {
  const width = draftWidth(args);
  const form = await compileForm(session, findForm(session, args.switches.form ?? 'components'));
  const component = draftComponents(switchComponents(session, args, ''));
  return [encodeLossless(endLine(form.run({ component, width })))];
}
