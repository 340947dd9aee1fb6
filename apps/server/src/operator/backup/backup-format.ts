import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { z } from 'zod';
import { installed } from '../../platform/settings/installed.ts';

// docs/backup.md describes the files.
const VERSION = 1;
const MANIFEST = 'backup.json';
const SUMS = 'SHA256SUMS';
export const ROWS = 'database.jsonl';

const manifestSchema = z.object({
  createdAt: z.iso.datetime(),
  /** Trees that lay outside the data directory. `accountId` is the mailbox's id, and `home` its place in the backup. */
  mounts: z.array(z.object({ accountId: z.string(), home: z.string().regex(/^mail\/[\w-]+$/) })),
  /** Where the mail directory of each mailbox was. */
  roots: z.record(z.string(), z.string()),
  problems: z.array(z.string()),
});
const versionsSchema = z.object({ version: z.int(), databaseVersion: z.int().positive() });

export type Manifest = z.infer<typeof manifestSchema>;

const databaseVersion = () => readdirSync(join(installed.migrations, 'sqlite')).length;

export const writePrivateFile = (path: string, content: Uint8Array | string) =>
  writeFileSync(path, content, { flag: 'wx', mode: 0o600, flush: true });

/** Comes last, so a backup that has a manifest was finished. */
export function writeManifest(directory: string, manifest: Manifest): void {
  syncDirectory(directory);
  const whole = { version: VERSION, databaseVersion: databaseVersion(), ...manifest };
  writePrivateFile(join(directory, MANIFEST), `${JSON.stringify(whole, null, 2)}\n`);
  syncDirectory(directory);
}

export function readManifest(directory: string): Manifest & { databaseVersion: number } {
  const path = join(directory, MANIFEST);
  if (!existsSync(path)) {
    throw new MailhouseError(
      'missing',
      `${directory} has no ${MANIFEST}, so it is no backup, or one that was cut short`,
    );
  }
  const text = readFileSync(path, 'utf8');
  const parsed = <T>(schema: z.ZodType<T>) => {
    try {
      return schema.parse(JSON.parse(text));
    } catch (cause) {
      throw new MailhouseError('invalid', `${path} is damaged`, { cause });
    }
  };
  const found = parsed(versionsSchema);
  if (found.version > VERSION || found.databaseVersion > databaseVersion()) {
    throw new MailhouseError('refused', `${directory} was made by a newer Mailhouse; restore it with that release`);
  }
  return { ...parsed(manifestSchema), databaseVersion: found.databaseVersion };
}

export async function sumOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r' };
const UNESCAPES = Object.fromEntries(Object.entries(ESCAPES).map(([plain, escaped]) => [escaped, plain]));

/** As sha256sum(1) writes them, so that it can check a backup. */
export function writeSums(directory: string, sums: Map<string, string>): void {
  const lines = [...sums].map(([name, sum]) => {
    const escaped = name.replace(/[\\\n\r]/g, (plain) => ESCAPES[plain] ?? plain);
    return `${escaped === name ? '' : '\\'}${sum}  ${escaped}\n`;
  });
  writePrivateFile(join(directory, SUMS), Buffer.from(lines.join(''), 'latin1'));
}

export function readSums(directory: string): Map<string, string> {
  const lines = readFileSync(join(directory, SUMS), 'latin1').matchAll(/^\\?([0-9a-f]{64}) {2}(.*)$/gm);
  return new Map(
    [...lines].map(([, sum = '', name = '']) => [name.replace(/\\./g, (each) => UNESCAPES[each] ?? each), sum]),
  );
}
