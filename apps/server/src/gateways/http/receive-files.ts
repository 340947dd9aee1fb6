import { mkdir, utimes, writeFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { MailhouseError } from '@mailhouse/core/errors';
import { systemError } from '@mailhouse/store/system-error';

async function writeUpload(directory: string, name: string, content: AsyncIterable<Uint8Array>, time: Date) {
  if (name.includes('\0') || name.split('/').some((part) => ['', '.', '..'].includes(part))) {
    throw new MailhouseError('invalid', `${JSON.stringify(name)} can't be the name of a file to import.`);
  }
  const path = join(directory, name);
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFile(path, content, { flag: 'wx', mode: 0o600 });
    await utimes(path, time, time);
  } catch (error) {
    throw systemError(`unable to receive ${name}`, error);
  }
}

/** Writes the files of a multipart/form-data request into `directory`. `count` is told of each piece, and may throw. */
export async function receiveFiles(request: IncomingMessage, directory: string, count: (bytes: number) => void) {
  const type = request.headers['content-type'] ?? '';
  if (!/^multipart\/form-data;.*boundary=./i.test(type)) {
    throw new MailhouseError('invalid', 'Send the files as multipart/form-data.');
  }
  async function* counted(file: Readable): AsyncIterable<Uint8Array> {
    // Destroying the file would report an upload cut short, in place of the reason that `count` gives.
    for await (const chunk of file.iterator({ destroyOnReturn: false })) {
      count(chunk.length);
      yield chunk;
    }
  }
  const form = new Busboy({ headers: { 'content-type': type }, preservePath: true, limits: { fields: 0 } });
  const open = new Set<Readable>();
  // A browser sends a directory in any order. With one time for all, a Maildir goes by its names.
  const time = new Date();
  let written = mkdir(directory, { mode: 0o700 });
  try {
    await new Promise<void>((resolve, reject) => {
      const cutShort = () => reject(new MailhouseError('invalid', 'The upload was cut short.'));
      form.on('file', (_field, file, name = '') => {
        open.add(file.on('error', cutShort));
        written = written
          .then(() => writeUpload(directory, name, counted(file), time))
          .then(() => void open.delete(file));
        written.catch(reject);
      });
      form.on('error', cutShort).on('finish', () => written.then(resolve, reject));
      written.catch(reject);
      request.on('error', cutShort).pipe(form);
      if (request.destroyed) cutShort();
    });
  } finally {
    // The socket has to outlive a refusal, or the client would never read it.
    request.unpipe(form).resume();
    for (const file of open) file.destroy();
    await written.catch(() => {});
  }
}
