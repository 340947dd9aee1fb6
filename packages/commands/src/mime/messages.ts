import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { type NumberedPart, numberParts } from '@mailhouse/core/mime/numbering';
import { readPartTree } from '@mailhouse/core/mime/part-tree';
import type { PartSelection } from '@mailhouse/core/mime/selection';
import { messageWarnings } from '@mailhouse/core/reading/warnings';
import { messagePath, openMessageFile } from '@mailhouse/store/message-file';
import { attempt } from '@mailhouse/store/system-error';
import { recordSelection, selectMessages } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import type { Arguments } from '../framework/switches.ts';
import type { SELECTION_SWITCHES } from './switches.ts';

type SelectionArguments = Omit<Arguments<typeof SELECTION_SWITCHES>, 'lastOf'>;

interface MessagePlace {
  /** For diagnostics: its number, or the path of the -file. */
  name: string;
  /** Undefined for standard input. */
  path: string | undefined;
  /** Undefined with -file. */
  folder: string | undefined;
  /** 0 with -file. */
  number: number;
}

export interface MimeMessage extends MessagePlace {
  source: ByteSource;
  root: NumberedPart;
}

export function partSelection(args: SelectionArguments): PartSelection {
  return { parts: args.all('part'), types: args.all('type') };
}

/** `message 3 part 1.2`, for diagnostics. */
export function partName(message: MimeMessage, number: string): string {
  return `message ${message.name}${number && ` part ${number}`}`;
}

interface Effects {
  changesCur: boolean;
  marksSeen?: boolean;
}

/** The messages that the command line names. Unless none can be read, the folder and, if asked, the last become current. */
export async function chooseMessages(
  session: Session,
  args: SelectionArguments,
  effects: Effects,
): Promise<MessagePlace[]> {
  const { file } = args.switches;
  if (file !== undefined) {
    if (args.words.length > 0) throw new MailhouseError('invalid', 'cannot specify msg and file at same time!');
    const path = file === '-' ? undefined : session.host.resolvePath(file);
    if (path !== undefined) attempt(`unable to stat ${path}`, () => statSync(path));
    return [{ name: path ?? 'stdin', path, folder: undefined, number: 0 }];
  }
  const selection = await selectMessages(session, args, 'cur');
  const { folder, numbers } = selection;
  const places = numbers.map((number) => {
    const path = messagePath(session.tree, folder.name, number);
    return { name: String(number), path, folder: folder.name, number };
  });
  if (places.some(({ path }) => isReadable(path))) {
    const cur = effects.changesCur ? numbers.at(-1) : undefined;
    await recordSelection(session, selection, { cur, seen: effects.marksSeen ? numbers : [] });
  }
  return places;
}

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

function open(session: Session, { path, name, folder }: MessagePlace): ByteSource & { close?(): void } {
  if (path === undefined) return bytesSource(session.host.readInput());
  const isPipe = folder === undefined && !statSync(path).isFile();
  if (isPipe) return bytesSource(attempt(`unable to read ${path}`, () => readFileSync(path)));
  return openMessageFile(path, `message ${name}`);
}

/** Opens each message in turn. One that can't be read is reported and passed over; false if none could be. */
export async function forEachMessage(
  session: Session,
  places: readonly MessagePlace[],
  args: SelectionArguments,
  action: (message: MimeMessage) => Promise<void>,
): Promise<boolean> {
  const prefer = args.all('prefer');
  let isAnyRead = false;
  for (const place of places) {
    let source: ReturnType<typeof open>;
    try {
      source = open(session, place);
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(error.message);
      continue;
    }
    try {
      const tree = readPartTree(source);
      for (const warning of messageWarnings(tree)) session.warn(`message ${place.name}: ${warning}`);
      await action({ ...place, source, root: numberParts(tree, prefer) });
      isAnyRead = true;
    } finally {
      source.close?.();
    }
  }
  return isAnyRead;
}
