import { scanLines } from '@mailhouse/core/format/scan-line';
import type { Sequences } from '@mailhouse/core/sequences/sequence-file';
import { compileForm, snippetReader } from '../formatting/chosen-format.ts';
import type { Form } from '../formatting/find-form.ts';
import type { Session } from '../framework/session.ts';
import { folderMessages, type ScannedMessage } from './scanned-messages.ts';

export interface LineSetup {
  /** A folder's name or a maildrop's path. */
  name: string;
  sequences: Sequences;
  form: Form;
  width: number;
  /** The text of `%{dtimenow}`. */
  now: string;
}

export async function linePrinter(session: Session, { name, form, width, now }: LineSetup) {
  const format = await compileForm(session, form);
  const lineOf = scanLines(format, width);
  const snippetOf = await snippetReader(session, format);
  return (messages: Iterable<ScannedMessage>): void => {
    for (const { number, source, size, modified, isCurrent, isUnseen } of messages) {
      if (source.size === 0) {
        session.warn(`message ${number}: empty`);
        continue;
      }
      const line = lineOf(source, {
        number,
        size,
        cur: Number(isCurrent),
        unseen: Number(isUnseen),
        fallbackDate: modified,
        onUnreadable: (reason) => session.warn(`message ${number}: ${reason}`),
        component(component) {
          if (component === 'snippet') return snippetOf(source);
          return component === 'folder' ? name : component === 'dtimenow' ? now : undefined;
        },
      });
      session.host.frontEnd?.listing(name, number);
      session.host.write(line);
    }
  };
}

export async function folderLinePrinter(session: Session, setup: LineSetup) {
  const print = await linePrinter(session, setup);
  return (numbers: number[]) => print(folderMessages(session, { folder: setup, numbers }));
}
