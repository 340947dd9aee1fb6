/** Random access to a message, so that one of any size can be parsed without being held in memory. */
export interface ByteSource {
  readonly size: number;
  /**
   * The bytes from `start` up to `end`, fewer if the source ends first. The caller must not change
   * them, and they stay valid after later reads.
   */
  read(start: number, end: number): Uint8Array;
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) };
}

export function firstBytes(source: ByteSource, most: number): ByteSource {
  const size = Math.min(source.size, most);
  return { size, read: (start, end) => source.read(start, Math.min(end, size)) };
}
