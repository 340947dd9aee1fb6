import { crc32 } from 'node:zlib';
import { type Bytes, isStream, releasing } from '@mailhouse/mailbox/wire/streams';
import { ThreadDied } from './thread.ts';

const contentOf = (result: unknown) => (isStream(result) ? result : Object(result).content) as Bytes | undefined;

/**
 * Gives `result` with a stream that outlives its thread: the call is made `again`, and what the reader already has is
 * passed over. If those bytes are no longer the same, the stream fails instead.
 */
export function withResumingStream(result: unknown, again: (death: ThreadDied) => Promise<unknown>): unknown {
  const first = contentOf(result);
  if (!isStream(first)) return result;
  let iterator = first[Symbol.asyncIterator]();
  const given = { bytes: 0, sum: 0 };

  /** Gives what the piece that it stopped in has left. */
  async function resume(death: ThreadDied): Promise<Uint8Array> {
    const content = contentOf(await again(death));
    if (!content) throw death;
    iterator = content[Symbol.asyncIterator]();
    let rest: Uint8Array = new Uint8Array();
    let sum = 0;
    for (let left = given.bytes; left > 0; ) {
      const { done, value } = await iterator.next();
      if (done) throw death;
      sum = crc32(value.subarray(0, left), sum);
      rest = value.subarray(left);
      left -= value.length;
    }
    if (sum !== given.sum) throw death;
    return rest;
  }

  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (;;) {
      const step = await iterator.next().catch(async (error) => {
        if (!(error instanceof ThreadDied)) throw error;
        return { done: false, value: await resume(error) } as const;
      });
      if (step.done) return;
      given.bytes += step.value.length;
      given.sum = crc32(step.value, given.sum);
      yield step.value;
    }
  }

  const content = releasing(pieces(), () => iterator.return?.());
  return first === result ? content : { ...Object(result), content };
}
