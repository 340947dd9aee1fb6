import { isAbsolute, relative, resolve } from 'node:path';
import { formatRuleFile, parseRuleFile, type RuleLine, ruleLine } from '@mailhouse/core/delivery/rule-file';
import { retargeted, safeAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Tree } from '@mailhouse/store/tree';
import { readRuleText, writeRuleText } from './rule-storage.ts';

interface Renaming {
  folder: string;
  to: string;
}

/** A file that can't be used has no rules in effect, and every delivery says so. */
function usableText(home: string): string {
  try {
    return readRuleText(home);
  } catch (error) {
    if (error instanceof MailhouseError) return '';
    throw error;
  }
}

function renamedLine(line: RuleLine, { root }: Tree, home: string, { folder, to }: Renaming): RuleLine {
  const { rule } = line;
  const action = rule && safeAction(rule);
  const [base, target] =
    action?.kind === 'archive' ? [home, action.path] : [root, action?.kind === 'store' && action.folder];
  if (!rule || !target) return line;
  const inside = relative(resolve(root, folder), resolve(base, target));
  if (inside.split('/')[0] === '..') return line;
  const path = resolve(root, to, inside);
  return ruleLine({ ...rule, ...retargeted(rule, target, isAbsolute(target) ? path : relative(base, path)) });
}

/**
 * Gives the rules a folder's new name, and then has `rename` give it to the folder. Every other line stays as it is.
 * If either fails, the rules are as they were.
 */
export function renameWithRules(tree: Tree, home: string, renaming: Renaming, rename: () => void): void {
  const text = usableText(home);
  const before = parseRuleFile(text);
  const after = before.map((line) => renamedLine(line, tree, home, renaming));
  if (after.every((line, at) => line === before[at])) {
    rename();
    return;
  }
  writeRuleText(home, formatRuleFile(after));
  try {
    rename();
  } catch (error) {
    writeRuleText(home, text);
    throw error;
  }
}
