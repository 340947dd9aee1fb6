import { readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { checkWebForm, formKind } from '@mailhouse/core/forms/web-forms';
import { limits } from '@mailhouse/core/limits';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { readUserForm } from '@mailhouse/store/forms';
import { attempt } from '@mailhouse/store/system-error';
import { decodeTextFile } from '@mailhouse/store/text-file';
import type { Tree } from '@mailhouse/store/tree';
import { changedMeanwhile, checkRestorable, editFile } from './edit-file.ts';

const MOST_FORMS = 200;

/** Whether the profile uses the file for something else: as the context, an alias file or a program. */
function hasOtherUse({ root, profile, profilePath }: Tree, name: string): boolean {
  const path = resolve(root, name);
  const isIt = (word: string) => resolve(root, word) === path || word.endsWith(`/${name}`);
  return (
    path === profilePath ||
    profile.components.some(
      (entry) =>
        entry.name !== '#' &&
        wordsOf(entry.value).some(
          (word, at, words) => isIt(word) && !/^-(?:f[oi]|head|mark)/.test(words[at - 1] ?? ''),
        ),
    )
  );
}

function formNames(tree: Tree): string[] {
  const names = attempt('unable to read the mail directory', () => readdirSync(tree.root));
  return names.filter((name) => formKind(name) && !hasOtherUse(tree, name)).sort();
}

/** The user's own forms. One that can't be read here is left out. */
export function listForms(tree: Tree): { name: string; text: string }[] {
  return formNames(tree)
    .slice(0, MOST_FORMS)
    .flatMap((name) => {
      try {
        const size = statSync(resolve(tree.root, name), { throwIfNoEntry: false })?.size ?? 0;
        const text = size > limits.formatSourceBytes ? undefined : readUserForm(tree, name);
        return text === undefined ? [] : { name, text };
      } catch (error) {
        if (error instanceof MailhouseError) return [];
        throw error;
      }
    });
}

/** Null is no file. `was` is the text that the edit started from. */
export function saveForm(tree: Tree, { name, text, was }: { name: string; text: string | null; was: string | null }) {
  checkWebForm(name, text ?? undefined);
  if (text === null) checkRestorable(name, () => checkWebForm(name, was ?? undefined));
  if (hasOtherUse(tree, name)) throw new MailhouseError('refused', `The profile uses ${name} for something else.`);
  editFile(resolve(tree.root, name), (before) => {
    const now = before === undefined ? null : decodeTextFile(encodeLossless(before));
    if (now !== was && now !== text) throw changedMeanwhile(name);
    if (now === null && formNames(tree).length >= MOST_FORMS) {
      throw new MailhouseError('limit', `The mail directory has ${MOST_FORMS} forms, which is the limit.`);
    }
    return text ?? undefined;
  });
}
