import { on } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { MailhouseError } from '@mailhouse/core/errors';

/** The name of each file of a multipart/form-data request, then its bytes. */
export async function* uploadedFiles(request: IncomingMessage) {
  const type = request.headers['content-type'] ?? '';
  if (!/^multipart\/form-data;.*boundary=./i.test(type)) {
    throw new MailhouseError('invalid', 'Send the files as multipart/form-data.');
  }
  const form = new Busboy({ headers: { 'content-type': type }, preservePath: true, limits: { fields: 0 } });
  const files = on(form, 'file', { close: ['finish'] }) as AsyncIterable<[string, Readable, string | undefined]>;
  const unread = new Set<Readable>();
  const cutShort = () => {
    for (const stream of [form, ...unread]) stream.destroy(new Error('cut short'));
  };
  // Whichever stream is being read reports the error.
  form.on('file', (_field, file) => unread.add(file.on('error', cutShort))).on('error', cutShort);
  request.on('error', cutShort).pipe(form);
  if (request.destroyed) cutShort();
  try {
    for await (const [, file, name = ''] of files) {
      yield name;
      yield* file.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
      unread.delete(file);
    }
  } catch (cause) {
    throw new MailhouseError('invalid', 'The upload was cut short.', { cause });
  } finally {
    // The socket has to outlive a refusal, or the client would never read it.
    request.unpipe(form).resume();
  }
}
