import { formatDate } from '@mailhouse/core/date/format-date';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { type HeaderField, readHeader } from '@mailhouse/core/message/header';
import { setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { annotationEdit, checkFieldName, editFile, editMessage, type HeaderEdit } from '@mailhouse/store/annotate';
import { changeFolder } from '@mailhouse/store/folder-access';
import { messagePath, openMessageFile } from '@mailhouse/store/message-file';
import { defineCommand } from './framework/command.ts';
import { currentDraftPath } from './framework/current-draft.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder, recordSelection, selectIn, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';

interface Request {
  field: string;
  text: string | undefined;
  /** The word after -number: '', 'all' or a count from 1. */
  position: string | undefined;
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    component: { argument: 'field', help: 'The name of the field. Without this it is asked for.' },
    inplace: { negatable: true, help: 'Change the file itself, so that its links change too. This is the default.' },
    date: { negatable: true, help: 'Add a field with the date. This is the default.' },
    text: { argument: 'body', help: 'Add a field for each line of this, or choose the field to delete.' },
    version: { help: 'Print the version.' },
    help: { help: 'List the switches.' },
    draft: {
      shortest: 2,
      help: 'Work on the draft: the current message of the Draft-Folder, or else the file "draft".',
    },
    list: { shortest: 1, help: 'List the last path name of each such field, or with -text all of it.' },
    delete: { shortest: 2, help: 'Delete the first such field.' },
    number: {
      shortest: 2,
      argument: '',
      optional: /^[^-]/,
      help: 'Number the list, or delete the nth field or "all".',
    },
    append: { shortest: 1, help: 'Add at the end of the header, not at the top.' },
    preserve: { shortest: 1, negatable: true, help: "Keep the file's times." },
  },
  async run(session, args) {
    const { tree } = session;
    const { draft, list, append, date = true, inplace: inPlace, preserve: preserveTimes } = args.switches;
    const text = args.only('text', 'only one body at a time!');
    const position = args.only('number', 'only one number at a time!');
    if (position && !/^(?:all|0*[1-9]\d*)$/.test(position))
      throw new MailhouseError('invalid', 'missing argument to -number');
    if (draft && args.words.length > 0) throw new MailhouseError('invalid', 'can only have message numbers or -draft.');
    const field = fieldName(session, args.only('component', 'only one component at a time!'));
    const request = { field, text, position };

    if (list) {
      if (draft) return listFields(session, await currentDraftPath(session), request);
      const selection = await selectMessages(session, args, 'cur');
      const { folder, numbers } = selection;
      for (const number of numbers) listFields(session, messagePath(tree, folder.name, number), request);
      return recordSelection(session, selection, { cur: numbers[0], keepsPrevious: true });
    }

    const deletes = args.switches.delete || position !== undefined;
    const lines = [...(date ? [currentDate(session)] : []), ...textLines(text)];
    const edit = deletes ? deletion(request) : annotationEdit({ field, lines }, append ? headerEnd : undefined);
    if (draft) return editFile(await currentDraftPath(session), edit, { inPlace, preserveTimes });
    const name = existingFolder(session, chosenFolder(session, args));
    await changeFolder(tree, name, (folder) => {
      const numbers = selectIn(session, folder, args.words, 'cur');
      for (const number of numbers) editMessage(tree, folder, number, edit, { inPlace, preserveTimes });
      if (numbers[0]) setCurrentMessage(folder.sequences, numbers[0]);
    });
    await session.setCurrentFolder(name);
  },
});

function fieldName({ host }: Session, given: string | undefined): string {
  if (given === undefined) host.write('Enter component name: ');
  const field = (given ?? host.readLine()?.trim())?.replace(/:$/, '');
  if (!field) throw new MailhouseError('invalid', 'no component name was given');
  checkFieldName(field);
  return field;
}

function currentDate({ host }: Session): string {
  const now = host.now();
  return formatDate(now, host.zoneMinutes(now));
}

function textLines(text: string | undefined): string[] {
  const lines = (text ?? '').split('\n').map((line) => line.replace(/^[ \t]+/, ''));
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

function headerEnd(message: ByteSource): number {
  return readHeader(message).end;
}

function fieldsCalled(message: ByteSource, field: string): HeaderField[] {
  return readHeader(message).fields.filter(({ name }) => name.toLowerCase() === field.toLowerCase());
}

/** The unfolded body of a field, or only its last path name. */
function bodyOf({ value }: HeaderField, isWhole: boolean): string {
  const body = value.replace(/\r?\n/g, '').replace(/^[ \t]+/, '');
  return isWhole ? body : body.slice(body.lastIndexOf('/') + 1);
}

function listFields(session: Session, path: string, { field, text, position }: Request): void {
  const file = openMessageFile(path);
  try {
    for (const [at, found] of fieldsCalled(file, field).entries()) {
      const body = bodyOf(found, text !== undefined).replace(/[^\P{Cc}\t]/gu, '?');
      session.print(position === undefined ? body : `${at + 1}\t${body}`);
    }
  } finally {
    file.close();
  }
}

function deletion({ field, text, position }: Request): HeaderEdit {
  return (message) => {
    const fields = fieldsCalled(message, field);
    const chosen = () => {
      if (position === 'all') return fields;
      if (position) return fields.slice(Number(position) - 1, Number(position));
      return fields.filter((each) => text === undefined || bodyOf(each, text.startsWith('/')) === text).slice(0, 1);
    };
    return chosen().map(({ start, end }) => ({ start, end, text: '' }));
  };
}
