import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { writeChunks } from '@mailhouse/store/durable-file';
import { attempt } from '@mailhouse/store/system-error';
import type { Session } from '../framework/session.ts';

type WriteFile = (chunks: Iterable<Uint8Array>, suffix?: string) => string;

/** Gives `action` a way to make files for another program. They are private, and gone when it ends. */
export async function withTemporaryFiles<T>(session: Session, action: (write: WriteFile) => Promise<T>): Promise<T> {
  const { host } = session;
  // Not the mail directory, where a directory left by a killed command would show as a folder.
  const parent = host.resolvePath(host.environment('MHTMPDIR') || host.environment('TMPDIR') || '/tmp');
  const directory = attempt(`unable to create a temporary file in ${parent}`, () =>
    mkdtempSync(`${parent}/mailhouse-`),
  );
  let count = 0;
  const write: WriteFile = (chunks, suffix = '') => {
    const path = `${directory}/part${++count}${suffix}`;
    attempt(`unable to write ${path}`, () => {
      const fd = openSync(path, 'wx', 0o600);
      try {
        writeChunks(fd, chunks);
      } finally {
        closeSync(fd);
      }
    });
    return path;
  };
  try {
    return await action(write);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
