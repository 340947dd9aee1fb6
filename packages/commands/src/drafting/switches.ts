import { DRAFT_WIDTH } from '@mailhouse/core/draft/form-input';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderName } from '../framework/folder-names.ts';
import type { Session } from '../framework/session.ts';
import type { Arguments, SwitchTable } from '../framework/switches.ts';

// The switches that comp, repl, forw, dist and whatnow share, and what they come to.

export const draftSwitches = {
  draftfolder: { argument: '+folder', help: 'Keep the draft in this folder.' },
  draftmessage: { argument: 'msg', help: 'Use this message of the draft folder.' },
  nodraftfolder: { help: 'Use the file "draft" of the mail directory.' },
  editor: { argument: 'editor', help: 'Edit the draft with this program first.' },
  noedit: { help: 'Skip the first edit.' },
} as const satisfies SwitchTable;

export const whatnowSwitch = {
  whatnowproc: { argument: 'program', negatable: true, help: 'Hand the draft to this program, not to whatnow.' },
} as const satisfies SwitchTable;

export const formSwitch = {
  form: { argument: 'formfile', help: 'Start the draft from this form.' },
} as const satisfies SwitchTable;

export const buildSwitch = {
  build: { shortest: 5, help: 'Only write the draft, to a fixed file of the mail directory. For front ends.' },
} as const satisfies SwitchTable;

export const addressSwitches = {
  from: { argument: 'address', help: 'Send from this address.' },
  to: { argument: 'address', help: 'Add a recipient.' },
  cc: { argument: 'address', help: 'Add a recipient of a copy.' },
} as const satisfies SwitchTable;

export const subjectSwitch = { subject: { argument: 'text', help: 'The subject.' } } as const satisfies SwitchTable;

export const layoutSwitches = {
  fcc: { argument: '+folder', help: 'File a copy in this folder.' },
  width: { argument: 'columns', help: 'Fold lists of addresses at this width.' },
} as const satisfies SwitchTable;

export const annotateSwitches = {
  annotate: { negatable: true, help: 'Once the draft is sent, say so in the header of the original.' },
  inplace: { negatable: true, help: 'Annotate the file itself, so that its links change too (the default).' },
} as const satisfies SwitchTable;

export const atfileSwitch = {
  atfile: { negatable: true, help: 'Link the original as "@" in the current directory during an edit.' },
} as const satisfies SwitchTable;

export const filterSwitches = {
  filter: { argument: 'filterfile', help: 'Include the original, laid out by this mhl form.' },
  format: { negatable: true, shortest: 5, help: 'Include the original, laid out by the standard filter.' },
  mime: { negatable: true, help: 'Include the original with a directive for mhbuild.' },
} as const satisfies SwitchTable;

/** The switches of a command line in order, whichever command it is for. */
export type Given = Pick<Arguments<SwitchTable>, 'given'>;

const NARROWEST = 10;

function valuesOf({ given }: Given, wanted: string): string[] {
  return given.filter(({ name }) => name === wanted).map(({ value }) => String(value));
}

export function draftWidth(args: Given): number {
  const word = valuesOf(args, 'width').at(-1) ?? String(DRAFT_WIDTH);
  if (/^\d{1,9}$/.test(word) && Number(word) >= NARROWEST) return Number(word);
  throw new MailhouseError('invalid', `impossible width ${word}`);
}

/** A line break in the word of a switch would start a field of its own. */
function fieldText(words: readonly string[]): string | undefined {
  return words.join(', ').replace(/[\r\n]+/g, ' ') || undefined;
}

export function fccComponent(session: Session, args: Given): string | undefined {
  return fieldText(valuesOf(args, 'fcc').map((word) => (word.startsWith('@') ? folderName(session, word) : word)));
}

/** What `-from`, `-to`, `-cc`, `-subject` and `-fcc` give a form. Where mail has the plain names, they get a prefix. */
export function switchComponents(session: Session, args: Given, prefix: '' | 'nmh-') {
  return {
    ...Object.fromEntries(['from', 'to', 'cc'].map((name) => [prefix + name, fieldText(valuesOf(args, name))])),
    [`${prefix}subject`]: fieldText(valuesOf(args, 'subject').slice(-1)),
    fcc: fccComponent(session, args),
  };
}

/** How the original goes into the draft. `-mime` and a filter cancel each other. */
export function inclusion({ given }: Given, standardFilter: string): { filter: string | undefined; isMime: boolean } {
  let filter: string | undefined;
  let isMime = false;
  for (const { name, value } of given) {
    if (name === 'filter') filter = String(value);
    if (name === 'format') filter = value ? standardFilter : undefined;
    if (name === 'filter' || name === 'format') isMime &&= !value;
    if (name === 'mime') isMime = value === true;
    if (isMime) filter = undefined;
  }
  return { filter, isMime };
}
