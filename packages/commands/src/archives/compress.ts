const MAGIC = [0x1f, 0x9d];
const BLOCK_MODE = 0x80;
const WIDEST = 16;
/** The codes below stand for single bytes, and for "clear the table". */
const FIRST_CODE = 257;

/**
 * The LZW format of compress(1), which few systems still have. The table is never cleared, so the width changes only
 * after a multiple of eight codes, and the format's padding at such a change is never needed.
 */
export function* compressLzw(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  const table = new Map<number, number>();
  let output = [...MAGIC, BLOCK_MODE | WIDEST];
  let width = 9;
  let pending = 0;
  let pendingBits = 0;
  const put = (code: number) => {
    pending |= code << pendingBits;
    for (pendingBits += width; pendingBits >= 8; pendingBits -= 8) {
      output.push(pending & 0xff);
      pending >>>= 8;
    }
  };
  let prefix: number | undefined;
  for (const chunk of chunks) {
    for (const byte of chunk) {
      const key = ((prefix ?? 0) << 8) | byte;
      const known = prefix === undefined ? byte : table.get(key);
      if (known === undefined) {
        put(prefix ?? 0);
        const code = FIRST_CODE + table.size;
        if (code < 2 ** WIDEST) table.set(key, code);
        if (code === 2 ** width && width < WIDEST) width++;
      }
      prefix = known ?? byte;
    }
    yield Uint8Array.from(output);
    output = [];
  }
  if (prefix !== undefined) put(prefix);
  yield Uint8Array.from(pendingBits > 0 ? [...output, pending] : output);
}
