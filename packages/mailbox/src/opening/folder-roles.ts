import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { caseless } from '@mailhouse/core/names/typed-names';
import { folderNameFault } from '@mailhouse/core/sync/folder-name';
import type { KnownRoles } from '@mailhouse/core/sync/known-roles';
import { FREE_ROLES, type FreeRole, newFolderFor, ROLES, type Role } from '@mailhouse/core/sync/roles';
import { entryKind } from '@mailhouse/store/folder-entries';
import { UNREACHABLE } from '@mailhouse/store/folders';
import { readUserForm } from '@mailhouse/store/forms';
import { tolerate } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';

/** In lower case, the likeliest first. Other programs keep unsent mail in an Outbox, so that comes last. */
const USUAL_NAMES = {
  drafts: ['drafts', 'draft', 'entwürfe', 'brouillons', 'borradores'],
  sent: ['sent', 'sent-mail', 'sentmail', 'sent mail', 'sent items', 'sent messages', 'gesendet', 'envoyés', 'outbox'],
  archive: ['archive', 'archives', 'archiv'],
  snoozed: ['snoozed'],
  junk: ['junk', 'spam', 'junk email', 'junk e-mail', 'junk mail'],
  trash: ['trash', 'deleted items', 'deleted messages', 'deleted', 'papierkorb', 'corbeille', 'papelera'],
};

/** The forms that may say where sent mail goes, and the commands whose profile entries may. */
export const FILING_FORMS = ['components', 'replcomps', 'replgroupcomps', 'forwcomps'];
const FILING_COMMANDS = ['comp', 'repl', 'forw'];

/** One folder, written out or as the last branch of a condition, as in `%<{fcc}%{fcc}%|+sent%>`. */
const FCC_LINE = /^fcc:[ \t]*(?:%<.*%\|)?\+?([^%,\r\n]*[^%,\s/])\/?(?:%>)?[ \t]*\r?$/im;

function formText(tree: Tree, name: string): string {
  try {
    return readUserForm(tree, name) ?? '';
  } catch (error) {
    // Beginning a draft says what is wrong with it.
    if (error instanceof MailhouseError) return '';
    throw error;
  }
}

/** The folder that the profile, or else a form of the user's, files sent mail in. */
export function namedForSent(tree: Tree): string | undefined {
  const switched = FILING_COMMANDS.map((name) => /(?:^|\s)-fcc\s+\+?(\S+)/.exec(tree.profile.get(name) ?? '')?.[1]);
  const formed = FILING_FORMS.map((name) => FCC_LINE.exec(formText(tree, name))?.[1]);
  return [...switched, ...formed].find((name) => name && !folderNameFault(name));
}

/** A different folder for each role. Writes nothing, so a folder may be yet to be made. */
export function roleFolders(tree: Tree, known: KnownRoles | undefined): Record<Role, string> {
  const entry = (name: string) => tree.profile.get(name)?.trim().replace(/^\+/, '').replace(/\/+$/, '') || undefined;
  let entries: string[] | undefined;
  const existing = (role: keyof typeof USUAL_NAMES) => {
    entries ??= tolerate(UNREACHABLE, () => readdirSync(tree.root).sort()) ?? [];
    const usual = USUAL_NAMES[role].flatMap((name) => entries?.filter((each) => caseless(each) === name) ?? []);
    // Our own name is first: whatever has been filed by this role so far is there.
    return [newFolderFor(role), ...usual].filter((name) => entryKind(tree, join(tree.root, name)).directory);
  };

  const inbox = entry('Inbox') ?? 'inbox';
  const drafts = entry('Draft-Folder') ?? known?.found.drafts ?? existing('drafts')[0] ?? 'drafts';
  const given = new Map<Role, string>();
  const isFree = (name: string | undefined) => name && ![inbox, drafts, ...given.values()].includes(name);
  const give = (role: Role, candidates: () => (string | undefined)[]) => {
    const folder = given.get(role) ?? candidates().find(isFree);
    if (folder) given.set(role, folder);
    return folder;
  };
  const settle = (role: FreeRole) => {
    give(role, () => existing(role));
    // The six other roles can't hold all of seven names.
    const spare = ROLES.map((_, at) => newFolderFor(role) + (at > 0 ? `-${at + 1}` : ''));
    return give(role, () => spare) ?? newFolderFor(role);
  };
  for (const role of FREE_ROLES) give(role, () => [known?.chosen[role]]);
  for (const role of FREE_ROLES) if (role !== 'sent') give(role, () => [known?.found[role]]);
  const others = {
    archive: settle('archive'),
    snoozed: settle('snoozed'),
    junk: settle('junk'),
    trash: settle('trash'),
  };
  // Last, as a form may file copies in the inbox or the archive, which keep their own roles.
  give('sent', () => [namedForSent(tree), known?.found.sent]);
  return { inbox, drafts, sent: settle('sent'), ...others };
}
