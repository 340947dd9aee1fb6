import { isBadAddress, readAddresses } from '@mailhouse/core/address/parse-address';
import { MailhouseError } from '@mailhouse/core/errors';
import { UNLIMITED } from '@mailhouse/core/format/output';
import { endLine } from '@mailhouse/core/format/scan-line';
import type { Session } from '../framework/session.ts';
import type { Arguments, SwitchTable } from '../framework/switches.ts';
import { chosenForm, compileForm, formatSwitches, inlineForm } from './chosen-format.ts';
import { countOf, terminalWidth } from './terminal.ts';

// What ap, dp and fmttest share: formats that run on a word of the command line, as %{text}.

export const ADDRESS_FORMAT = '%<{error}%{error}: %{text}%|%(proper{text})%>';
export const DATE_FORMAT = '%<(nodate{text})error: %{text}%|%(pretty{text})%>';

export type TextComponents = { text: string; error?: string };

export function addressComponents(list: string): TextComponents[] {
  return readAddresses(list).map((entry) =>
    isBadAddress(entry) ? { text: entry.text, error: entry.reason } : { text: entry.text },
  );
}

export const textSwitches = {
  ...formatSwitches,
  width: { argument: 'columns', help: 'Cut each line at this width; 0 means never.' },
} as const satisfies SwitchTable;

/** Prints one line for each of `texts`. */
export async function printTexts(
  session: Session,
  args: Arguments<typeof textSwitches>,
  { texts, defaultFormat, usage }: { texts: TextComponents[]; defaultFormat: string; usage: string },
): Promise<void> {
  if (args.operands.length === 0) throw new MailhouseError('invalid', `usage: ${session.name} ${usage}`);
  const format = await compileForm(session, chosenForm(session, args.given) ?? inlineForm(defaultFormat));
  const { width: given } = args.switches;
  const width =
    given === undefined ? Math.max(40, terminalWidth(session)) - 2 : countOf('width', given, 0) || UNLIMITED;
  for (const components of texts) {
    const byName = new Map(Object.entries(components));
    session.host.write(endLine(format.run({ component: (name) => byName.get(name), width, room: width })));
  }
}
