import { MailhouseError } from '@mailhouse/core/errors';

/** Bytes that are asked for piece by piece, so that neither end holds more than a piece. */
export type Bytes = AsyncIterable<Uint8Array>;

/** A result that has bytes beside its plain fields. */
export type Streaming<T> = T & { content: Bytes };

/** Each piece costs a round trip, so small chunks travel together. */
const PIECE_BYTES = 256 * 1024;

export const isStream = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value;

async function* pieces(chunks: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let gathered: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    gathered.push(chunk);
    length += chunk.length;
    if (length < PIECE_BYTES) continue;
    yield gathered.length === 1 ? chunk : Buffer.concat(gathered);
    [gathered, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(gathered);
}

/** A stream that can be read as often as `chunks` can. */
export function bytesOf(chunks: Iterable<Uint8Array>): Bytes {
  return 'next' in chunks ? pieces(chunks) : { [Symbol.asyncIterator]: () => pieces(chunks) };
}

/** Calls `release` once the stream ends, fails or is given up. A generator's `finally` misses one that never began. */
export function releasing<T>(stream: AsyncIterable<T>, release: () => unknown): AsyncIterableIterator<T> {
  const iterator = stream[Symbol.asyncIterator]();
  let released: Promise<unknown> | undefined;
  const finish = async () => {
    released ??= Promise.resolve(iterator.return?.()).finally(release);
    await released;
    return { done: true, value: undefined } as const;
  };
  return {
    async next() {
      const step = await iterator.next().catch(async (error) => {
        await finish();
        throw error;
      });
      return step.done ? finish() : step;
    },
    return: finish,
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** Fails with `refusal` as soon as the stream has given more than `most` bytes. */
export function atMost(content: Bytes, most: number, refusal: string): Bytes {
  const source = releasing(content, () => {});
  async function* counted() {
    let size = 0;
    for await (const piece of source) {
      size += piece.length;
      if (size > most) throw new MailhouseError('limit', refusal);
      yield piece;
    }
  }
  return releasing(counted(), () => source.return?.());
}
