import type { Format } from '@mailhouse/core/format/format';
import { isAddressField, joinFields } from '@mailhouse/core/format/message-components';
import { fieldValues } from '@mailhouse/core/message/header';
import type { MhlForm } from '@mailhouse/core/mhl/form';
import { renderMhl } from '@mailhouse/core/mhl/render';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import type { DisplayCharset } from '@mailhouse/core/text/display-charset';
import { compileForm } from '../formatting/chosen-format.ts';
import { findForm } from '../formatting/find-form.ts';
import { terminalCharset, terminalWidth } from '../formatting/terminal.ts';
import type { Host } from '../framework/host.ts';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { loadMhlForm } from '../showing/mhl-listing.ts';
import { partDescription } from './listing-lines.ts';
import type { MimeMessage } from './messages.ts';
import { withTemporaryFiles } from './temporary-files.ts';

const BANNER = '[ Message %{folder}:%(msg) ]';
const MARKER = [
  '[ part %{part} - %{content-type} - ',
  '%<{description}%(decode)%?{cdispo-filename}%(decode)%?{ctype-name}%(decode)%>',
  '  %(kilo(size))B %<(unseen)(suppressed)%> ]',
].join('');

interface FormSwitches {
  form?: string;
  header?: boolean;
  headerform?: string;
  markform?: string;
}

/** What mhshow prints around the contents. */
export interface ShowForms {
  /** The line that names the message, and its header. */
  showHeader(output: Host, message: MimeMessage): Promise<void>;
  marker(part: Part, number: string, size: number, isSuppressed: boolean): string;
}

function loadFormat(session: Session, name: string | undefined, builtIn: string): Promise<Format> {
  return compileForm(session, name === undefined ? { text: builtIn, file: session.name } : findForm(session, name));
}

const asLine = (text: string) => (text === '' || text.endsWith('\n') ? text : `${text}\n`);

function markerComponent(part: Part, number: string, name: string): string | undefined {
  if (name === 'part') return number || undefined;
  if (name === 'content-type') return part.type;
  if (name === 'description') return partDescription(part);
  if (name === 'disposition') return part.disposition;
  const [, field, parameter = ''] = /^(ctype|cdispo)-(.*)/.exec(name) ?? [];
  return field && parameterValue(field === 'ctype' ? part.parameters : part.dispositionParameters, parameter);
}

function markerWriter(format: Format, charset: DisplayCharset): ShowForms['marker'] {
  return (part, number, size, isSuppressed) => {
    const component = (name: string) => {
      const text = markerComponent(part, number, name);
      return text && charset.encode(text);
    };
    return asLine(format.run({ component, size, unseen: Number(isSuppressed) }));
  };
}

/** A user's own mhlproc gets a file that holds the header alone. */
function runMhlproc(session: Session, output: Host, mhlproc: string, form: string, { source, root }: MimeMessage) {
  return withTemporaryFiles(session, (write) => {
    const file = write([source.read(0, root.part.header.end)]);
    return runProc(output, mhlproc, ['-form', form, '-nobody', file, '-nomoreproc']);
  });
}

/** Reads every form first, so that a fault in one stops the command before a message counts as seen. */
export async function loadShowForms(session: Session, switches: FormSwitches): Promise<ShowForms> {
  const { form = 'mhl.headers', header = true } = switches;
  const banner = header ? await loadFormat(session, switches.headerform, BANNER) : undefined;
  const marker = await loadFormat(session, switches.markform, MARKER);
  const isWanted = form !== 'mhl.null';
  const setting = isWanted ? session.setting('mhlproc') : undefined;
  const mhlproc = setting && !/^(?:\S*\/)?mhl$/.test(setting) ? setting : undefined;
  const mhlForm: MhlForm | undefined = isWanted && !mhlproc ? await loadMhlForm(session, form) : undefined;

  return {
    marker: markerWriter(marker, terminalCharset(session)),
    async showHeader(output, message) {
      const { folder, number, source, root, name } = message;
      const { header: parsed } = root.part;
      const component = (field: string) =>
        field === 'folder' ? folder : joinFields(fieldValues(parsed, field), isAddressField(field));
      if (banner && folder !== undefined) output.write(asLine(banner.run({ component, number, size: source.size })));
      if (mhlproc) await runMhlproc(session, output, mhlproc, form, message);
      if (!mhlForm) return;
      const width = mhlForm.global.width || terminalWidth(session);
      for (const text of renderMhl(mhlForm, { fields: parsed.fields, name, size: source.size }, width))
        output.write(text);
    },
  };
}
