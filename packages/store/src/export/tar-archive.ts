import { setImmediate } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { createTarPacker, type TarHeader, type TarPackController } from 'modern-tar';
import { chunksOf } from '../durable-file.ts';

export interface TarEntry extends Omit<TarHeader, 'size'> {
  /** A file's. It is read before the next entry is asked for. */
  content?: ByteSource;
}

/** The packer gives each header and each padding by itself, and a write for each would be slow. */
const PIECE_BYTES = 256 * 1024;
/** The packer reads megabytes ahead, which in small files would hold up the thread's other work. */
const ENTRIES_AT_ONCE = 50;

/** A tar archive of the entries, made as it is read. If they throw, so does this, and the archive gets no end. */
export async function* tarArchive(entries: Iterable<TarEntry>): AsyncGenerator<Uint8Array> {
  const { readable, controller } = createTarPacker();
  const packing = pack(controller, entries).catch((error) => controller.error(error));
  try {
    let [chunks, length]: [Uint8Array[], number] = [[], 0];
    for await (const chunk of readable) {
      chunks.push(chunk);
      length += chunk.length;
      if (length < PIECE_BYTES) continue;
      yield Buffer.concat(chunks);
      [chunks, length] = [[], 0];
    }
    if (length > 0) yield Buffer.concat(chunks);
  } finally {
    await packing;
  }
}

async function pack(controller: TarPackController, entries: Iterable<TarEntry>): Promise<void> {
  let count = 0;
  for (const { content, ...header } of entries) {
    const size = content?.size ?? 0;
    const writer = controller.add({ ...header, size }).getWriter();
    let length = 0;
    for (const chunk of content ? chunksOf(content) : []) {
      length += chunk.length;
      await writer.write(chunk);
    }
    if (length < size) throw new MailhouseError('system', `${header.name} changed while it was read; try again`);
    await writer.close();
    if (++count % ENTRIES_AT_ONCE === 0) await setImmediate();
  }
  controller.finalize();
}
