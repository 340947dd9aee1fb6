import { basename } from 'node:path';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import type { Header } from '@mailhouse/core/message/header';
import { quotableText } from '@mailhouse/core/reading/quotable-text';
import { UTF8 } from '@mailhouse/core/text/display-charset';
import { concatBytes, encodeLossless } from '@mailhouse/core/text/lossless';
import { openMessageFile } from '@mailhouse/store/message-file';
import { terminalCharset } from '../formatting/terminal.ts';
import type { Session } from '../framework/session.ts';
import { loadMhlForm } from '../showing/mhl-listing.ts';
import { needsMime } from '../showing/needs-mime.ts';
import { filterMessage, foreignMhlproc, runMhlproc } from './filter.ts';
import type { Originals } from './originals.ts';

/** The body of a reply: the original, through a filter. A program that the filter names gets the message as it is. */
export async function quotation(
  session: Session,
  { path, header }: Originals,
  filter: string,
  fmtproc: string | false | undefined,
): Promise<Uint8Array> {
  const file = openMessageFile(path);
  try {
    const proc = foreignMhlproc(session);
    if (proc) {
      const passed = fmtproc === undefined ? [] : fmtproc ? ['-fmtproc', fmtproc] : ['-nofmtproc'];
      const args = (form: string) => ['-form', form, '-noclear', ...passed];
      return await runMhlproc(session, { proc, filter }, args, { input: file.read(0, file.size) });
    }
    const { items } = await loadMhlForm(session, filter);
    const hasProgram = (fmtproc ?? session.setting('formatproc')) && items.some(({ layout }) => layout.format);
    const source = hasProgram ? file : withDecodedBody(session, file, header);
    return await filterMessage(session, filter, { name: basename(path), source }, fmtproc);
  } finally {
    file.close();
  }
}

function withDecodedBody(session: Session, source: ByteSource, header: Header): ByteSource {
  const locale = terminalCharset(session);
  // The C locale says nothing of the editor, and question marks would lose the text.
  const charset = locale.name === 'us-ascii' ? UTF8 : locale;
  // Flowed text is readable as it is, and its short lines suit a quotation.
  if (!needsMime(header, charset, { showsFlowed: true })) return source;
  const body = encodeLossless(charset.encode(quotableText(source)));
  return bytesSource(concatBytes([source.read(0, header.bodyStart), body]));
}
