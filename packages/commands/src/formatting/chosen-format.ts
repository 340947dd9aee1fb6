import { compileFormat, type Format } from '@mailhouse/core/format/format';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import type { Session } from '../framework/session.ts';
import type { GivenSwitch, SwitchTable } from '../framework/switches.ts';
import { withFormatEnvironment } from './environment.ts';
import { type Form, findForm } from './find-form.ts';
import { terminalCharset } from './terminal.ts';

export const formatSwitches = {
  form: { argument: 'formatfile', help: 'Use the format in this file.' },
  format: { argument: 'string', shortest: 5, help: 'Use this format.' },
} as const satisfies SwitchTable;

/** What the last `-form` or `-format` asks for. */
export function chosenForm(session: Session, given: readonly GivenSwitch[]): Form | undefined {
  const last = given.findLast(({ name }) => name === 'form' || name === 'format');
  if (!last) return undefined;
  return last.name === 'form' ? findForm(session, String(last.value)) : inlineForm(String(last.value));
}

export function inlineForm(text: string): Form {
  return { file: '-format', text };
}

export function compileForm(session: Session, { text, file }: Form): Promise<Format> {
  return withFormatEnvironment(session, (environment) => compileFormat(text, file, environment));
}

/** Gives `%{snippet}`. The MIME reader is loaded only for a format that uses it. */
export async function snippetReader(session: Session, format: Format): Promise<(source: ByteSource) => string> {
  if (!format.components.has('snippet')) return () => '';
  const { previewMessage } = await import('@mailhouse/core/reading/preview');
  const charset = terminalCharset(session);
  return (source) => charset.encode(previewMessage(source).snippet);
}
