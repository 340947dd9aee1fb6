import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openTree } from './tree.ts';

/** A tree that goes when the test ends. Paths are from the mail directory; one that ends in a slash is a folder. */
export function makeTree(files: Record<string, string> = {}, { profile = '', confined = false } = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'mailhouse-')));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const path = (name: string) => join(home, 'Mail', name);
  for (const [name, text] of Object.entries({ './': '', '../.mh_profile': `Path: Mail\n${profile}`, ...files })) {
    mkdirSync(name.endsWith('/') ? path(name) : dirname(path(name)), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(path(name), text);
  }
  return {
    tree: openTree(join(home, '.mh_profile'), { home, confined }),
    path,
    read: (name: string) => readFileSync(path(name), 'utf8'),
    list: (name: string) => readdirSync(path(name)).sort(),
  };
}
