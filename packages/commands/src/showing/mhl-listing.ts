import { MailhouseError } from '@mailhouse/core/errors';
import { joinFields, rawBody } from '@mailhouse/core/format/message-components';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { fieldValues, type Header, readHeader } from '@mailhouse/core/message/header';
import { type MhlForm, parseMhlForm } from '@mailhouse/core/mhl/form';
import { renderMhl } from '@mailhouse/core/mhl/render';
import { withFormatEnvironment } from '../formatting/environment.ts';
import { findForm } from '../formatting/find-form.ts';
import { countOf, terminalWidth } from '../formatting/terminal.ts';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { type Arguments, type SwitchTable, withStandardSwitches } from '../framework/switches.ts';
import { openPager } from './pager.ts';

export const mhlSwitches = {
  bell: { negatable: true, help: 'Ring the bell at the end of each screenful (the default).' },
  clear: { negatable: true, help: 'Clear the screen, or print a form feed, between messages.' },
  folder: { argument: '+folder', help: 'The folder to name the messages by.' },
  form: { argument: 'formfile', help: 'Lay the messages out by this file, not mhl.format.' },
  moreproc: { argument: 'program', negatable: true, help: 'Page with this program on a terminal.' },
  length: { argument: 'lines', help: 'The height of the screen.' },
  width: { argument: 'columns', help: 'The width of the screen.' },
  sleep: { argument: 'seconds', help: 'Accepted and ignored, as in nmh.' },
  ...withStandardSwitches({}),
  fmtproc: { argument: 'program', negatable: true, help: 'Filter a body marked "format" with this program.' },
} as const satisfies SwitchTable;

interface ListedFile {
  name: string;
  open(): ByteSource & { close?(): void };
}

export function loadMhlForm(session: Session, name: string): Promise<MhlForm> {
  const { text, file } = findForm(session, name);
  return withFormatEnvironment(session, (environment) => parseMhlForm(text, file, environment));
}

/** Does the work of mhl. The status is 1 if a file could not be opened; the others are still listed. */
export async function listWithMhl(
  session: Session,
  switches: Arguments<typeof mhlSwitches>['switches'],
  files: readonly ListedFile[],
): Promise<number> {
  const form = await loadMhlForm(session, switches.form ?? 'mhl.format');
  const { global } = form;
  const width = switches.width ? countOf('width', switches.width, 1) : global.width || terminalWidth(session);
  const pager = await openPager(session, {
    moreproc: switches.moreproc,
    rows: switches.length
      ? countOf('length', switches.length, 1)
      : global.length || (session.host.terminalSize()?.rows ?? 40),
    bell: switches.bell ?? global.bell ?? true,
    clear: switches.clear ?? (global.clearscreen === true && session.host.isTerminal('output')),
  });
  const formatproc =
    form.items.some(({ layout }) => layout.format) && (switches.fmtproc ?? session.setting('formatproc'));

  let status = 0;
  for (const file of files) {
    const name = switches.folder ? `${switches.folder}:${file.name}` : file.name;
    let source: ReturnType<ListedFile['open']> | undefined;
    try {
      source = file.open();
      const header = readHeader(source);
      const body = formatproc ? await filteredBody(session, formatproc, form, source, header) : rawBody(source, header);
      pager.startMessage(files.length > 1 ? name : undefined);
      for (const text of renderMhl(form, { fields: header.fields, body, name, size: source.size }, width))
        pager.write(text);
    } catch (error) {
      if (source || !(error instanceof MailhouseError)) throw error;
      session.warn(error.message);
      status = 1;
    } finally {
      source?.close?.();
    }
  }
  await pager.finish();
  return status;
}

async function filteredBody(
  session: Session,
  proc: string,
  form: MhlForm,
  source: ByteSource,
  header: Header,
): Promise<ByteSource> {
  const input = source.read(header.bodyStart, source.size);
  if (input.length === 0) return bytesSource(input);
  const component = (name: string) => joinFields(fieldValues(header, name), false);
  const args = form.formatArguments.map((format) => format.run({ component }));
  const { status, output } = await runProc(session.host, proc, args, { input, capture: true });
  if (status !== 0) session.warn(`${proc}: exited ${status}`);
  return bytesSource(output);
}
