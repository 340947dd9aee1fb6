import { statSync } from 'node:fs';
import { changeFolder } from '@mailhouse/store/folder-access';
import { messagePath } from '@mailhouse/store/message-file';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { attempt } from '@mailhouse/store/system-error';
import { draftChoice, draftFile } from '../drafting/draft-place.ts';
import { listFile } from '../drafting/draft-programs.ts';
import { chooseResponse } from '../drafting/responses.ts';
import type { Given } from '../drafting/switches.ts';
import { existingFolder, selectIn } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';
import type { SwitchTable } from '../framework/switches.ts';

export const whichDraftSwitches = {
  draft: { help: 'Take the draft without asking.' },
  draftfolder: { argument: '+folder', shortest: 6, help: 'Take the draft from this folder.' },
  draftmessage: { argument: 'msg', shortest: 6, help: 'Take this message of the draft folder.' },
  nodraftfolder: { help: 'Take the file "draft" of the mail directory.' },
} as const satisfies SwitchTable;

/** The paths of the drafts that send's command line names; none if the user says no to the usual one. */
export async function chosenDrafts(session: Session, args: Given & { operands: string[] }): Promise<string[]> {
  const given = (wanted: string) => args.given.filter(({ name }) => name === wanted).map(({ value }) => String(value));
  const names = [...given('draftmessage'), ...args.operands];
  const { folder } = draftChoice(session, { given: args.given.filter(({ name }) => name !== 'draftmessage') });
  // whatnow names a draft by its path, even one in the draft folder.
  if (folder !== undefined && !names.some((name) => name.includes('/'))) return draftMessages(session, folder, names);
  const paths = (names.length > 0 ? names : ['draft']).map((name) => draftFile(session, name).path);
  for (const path of paths) attempt(`unable to stat draft file ${path}`, () => statSync(path));
  const [usual = ''] = paths;
  return names.length > 0 || given('draft').length > 0 || (await isWanted(session, usual)) ? paths : [];
}

function draftMessages(session: Session, folder: string, specs: readonly string[]): Promise<string[]> {
  const { tree } = session;
  return changeFolder(tree, existingFolder(session, folder), (locked) => {
    const numbers = selectIn(session, locked, specs, 'cur');
    setPreviousSequence(tree, locked, numbers);
    return numbers.map((number) => messagePath(tree, folder, number));
  });
}

async function isWanted(session: Session, path: string): Promise<boolean> {
  for (;;) {
    session.host.write(`Use "${path}"? `);
    const line = session.host.readLine();
    if (line === undefined) return false;
    const name = chooseResponse(session, [{ name: 'no' }, { name: 'yes' }, { name: 'list' }], line)?.response.name;
    if (name === 'list') await listFile(session, path, []);
    else if (name) return name === 'yes';
  }
}
