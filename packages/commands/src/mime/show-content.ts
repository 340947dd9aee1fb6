import { MailhouseError } from '@mailhouse/core/errors';
import { limits, theLimit } from '@mailhouse/core/limits';
import { decodeCharset } from '@mailhouse/core/mime/charset';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import { isText, type Part } from '@mailhouse/core/mime/part';
import { encodedSize } from '@mailhouse/core/mime/part-content';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import type { DisplayCharset } from '@mailhouse/core/text/display-charset';
import { concatBytes, encodeLossless } from '@mailhouse/core/text/lossless';
import type { Host } from '../framework/host.ts';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { nativeContent } from './content.ts';
import { partDescription } from './listing-lines.ts';
import type { MimeMessage } from './messages.ts';
import type { MimeSettings } from './settings.ts';
import { expandCommand } from './shell-template.ts';
import type { ShowForms } from './show-forms.ts';
import { withTemporaryFiles } from './temporary-files.ts';

export interface Display {
  session: Session;
  /** Where all that is shown goes: the session's host, or one that collects for the pager. */
  output: Host;
  settings: MimeSettings;
  forms: ShowForms;
  charset: DisplayCharset;
  /** The pager for each text by itself, under -noconcat. */
  partPager: string | undefined;
  /** Runs `show -file` with this host. */
  showFile(host: Host, path: string): Promise<number>;
}

/** nmh's mhn.defaults spells out the default for a message. It is done in this process, as `show` may not be on PATH. */
const SHOW_MESSAGE = /^%l\s*show -file %F$/;

/** How deep in attached messages the command that has this host is. */
const depths = new WeakMap<Host, number>();

export function displayString({ settings }: Display, part: Part): string | undefined {
  const template = settings.forType('mhshow-show', part);
  return template && part.type === 'message/rfc822' && SHOW_MESSAGE.test(template) ? undefined : template;
}

const contentOf = (message: MimeMessage, part: Part) => concatBytes([...nativeContent(message, part)]);
const textOf = (part: Part, bytes: Uint8Array) => decodeCharset(bytes, parameterValue(part.parameters, 'charset'));
const forTerminal = ({ charset }: Display, text: string) => encodeLossless(charset.encode(disarmControls(text)));

/** The display string, within the `mhshow-charset-…` command if the text is in a charset that is not the terminal's. */
function withCharsetCommand({ settings, charset }: Display, part: Part, template: string): string {
  const name = isText(part) ? parameterValue(part.parameters, 'charset')?.toLowerCase() : undefined;
  const wrapper = name && name !== charset.name && name !== 'us-ascii' && settings.get(`mhshow-charset-${name}`);
  return wrapper ? wrapper.replace('%s', () => template) : template;
}

/** Runs a display string. Plain text gets there converted for the terminal; a multipart is a file for each part. */
export async function runDisplayString(
  display: Display,
  message: MimeMessage,
  part: Part,
  number: string,
  template: string,
) {
  const { session, output, settings, forms, charset } = display;
  const isPlain = part.type === 'text/plain';
  const contents = (part.children.length > 0 ? part.children : [part]).map((each) => {
    const bytes = contentOf(message, each);
    return {
      suffix: settings.forType('mhshow-suffix', each),
      bytes: isPlain ? forTerminal(display, textOf(each, bytes)) : bytes,
    };
  });
  const input = part.children.length > 0 ? undefined : contents[0]?.bytes;
  const parameter = (name: string) => {
    const value = parameterValue(part.parameters, name);
    return isPlain && name === 'charset' && value ? charset.name.toUpperCase() : (value ?? '');
  };

  await withTemporaryFiles(session, async (write) => {
    const used = new Set<string>();
    let files: string[] | undefined;
    const { script, environment } = expandCommand(withCharsetCommand(display, part, template), (code) => {
      used.add(code);
      if (code.startsWith('{')) return parameter(code.slice(1, -1).toLowerCase());
      if (code === 'a') return part.parameters.map(({ name }) => `${name}="${parameter(name)}"`).join(' ');
      if (code === 'd') return partDescription(part) ?? [];
      if (code === 's') return part.type.split('/')[1];
      if (code !== 'f' && code !== 'F') return 'elp'.includes(code) ? [] : undefined;
      files ??= contents.map(({ bytes, suffix }) => write([bytes], suffix));
      return files;
    });
    if (used.has('l')) output.write(forms.marker(part, number, input?.length ?? encodedSize(part), false));
    const { status } = await output.run(['/bin/sh', '-c', script], {
      environment,
      input: used.has('F') ? undefined : input,
    });
    if (status !== 0) throw new MailhouseError('system', `${template} exited with status ${status}`);
  });
}

async function showAttachedMessage({ session, output, showFile }: Display, bytes: Uint8Array): Promise<void> {
  const depth = (depths.get(session.host) ?? 0) + 1;
  if (depth > limits.mimeDepth) {
    throw new MailhouseError('limit', `messages are nested deeper than ${theLimit('mimeDepth')}`);
  }
  const host = { ...output };
  depths.set(host, depth);
  await withTemporaryFiles(session, (write) => showFile(host, write([bytes])));
}

/** Shows text, HTML as text, or an attached message, for which no display string is needed. */
export async function showBuiltIn(display: Display, message: MimeMessage, part: Part, number: string): Promise<void> {
  const { session, output, forms, partPager } = display;
  const bytes = contentOf(message, part);
  if (part.type === 'message/rfc822') {
    output.write(forms.marker(part, number, bytes.length, false));
    return showAttachedMessage(display, bytes);
  }
  let text = textOf(part, bytes);
  if (part.type === 'text/html')
    text = (await import('@mailhouse/core/reading/html-text')).htmlToText(text, { links: true });
  const shown = forTerminal(display, text);
  output.write(forms.marker(part, number, part.type === 'text/plain' ? shown.length : bytes.length, false));
  if (partPager) await withTemporaryFiles(session, (write) => runProc(output, partPager, [write([shown])]));
  else output.write(text === '' || text.endsWith('\n') ? shown : concatBytes([shown, encodeLossless('\n')]));
}
