import { formatDate } from '@mailhouse/core/date/format-date';
import { UNLIMITED } from '@mailhouse/core/format/output';
import { scanLines } from '@mailhouse/core/format/scan-line';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { chosenForm, compileForm, inlineForm, snippetReader } from '../formatting/chosen-format.ts';
import { countOf, terminalWidth } from '../formatting/terminal.ts';
import type { Session } from '../framework/session.ts';
import type { GivenSwitch } from '../framework/switches.ts';

export type ArrivalLine = (
  source: ByteSource,
  place: { number: number; cur: number; unseen: number; folder?: string; date?: number | undefined },
) => string;

/** Gives the scan line of a message that has just come, as `-form`, `-format` and `-width` ask. */
export async function arrivalLines(
  session: Session,
  given: readonly GivenSwitch[],
  width: string | undefined,
  defaultFormat: string,
): Promise<ArrivalLine> {
  const { host } = session;
  const format = await compileForm(session, chosenForm(session, given) ?? inlineForm(defaultFormat));
  const columns = width === undefined ? terminalWidth(session) : countOf('width', width, 0) || UNLIMITED;
  const lineOf = scanLines(format, columns);
  const snippetOf = await snippetReader(session, format);
  const now = host.now();
  return (source, { folder, date = now, ...numbers }) =>
    lineOf(source, {
      ...numbers,
      size: source.size,
      fallbackDate: () => date,
      component(name) {
        if (name === 'snippet') return snippetOf(source);
        if (name === 'dtimenow') return formatDate(now, host.zoneMinutes(now));
        return name === 'folder' ? folder : undefined;
      },
    });
}
