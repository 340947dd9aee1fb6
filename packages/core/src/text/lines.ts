const LF = 0x0a;
const CR = 0x0d;

/** As `indexOf`, which for a very short line costs more than looking does. A message may have millions of those. */
export function lineFeedFrom(bytes: Uint8Array, start: number): number {
  const near = Math.min(start + 12, bytes.length);
  for (let at = start; at < near; at++) if (bytes[at] === LF) return at;
  return bytes.indexOf(LF, near);
}

/** Gives a function that turns CRLF into LF in each chunk in turn, even across chunks. */
export function lineEndConverter(): (chunk: Uint8Array, isLast: boolean) => Uint8Array {
  let wasCrHeld = false;
  return (chunk, isLast) => {
    if (!wasCrHeld && !chunk.includes(CR)) return chunk;
    const out = new Uint8Array(chunk.length + 1);
    let length = 0;
    let isCrHeld = wasCrHeld;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] ?? 0;
      if (isCrHeld && byte !== LF) out[length++] = CR;
      isCrHeld = byte === CR;
      if (!isCrHeld) out[length++] = byte;
    }
    if (isCrHeld && isLast) out[length++] = CR;
    wasCrHeld = isCrHeld;
    return out.subarray(0, length);
  };
}
