import { concatBytes } from '@mailhouse/core/text/lossless';

export const SHOWN_BYTES = 500_000;

export async function readStart(url: string): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(await response.text());
  const reader = response.body.getReader();
  const chunks: Uint8Array[] = [];
  for (let length = 0; length < SHOWN_BYTES; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  await reader.cancel();
  return concatBytes(chunks).subarray(0, SHOWN_BYTES);
}
