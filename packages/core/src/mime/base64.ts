const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PAD = 0x3d;
const LF = 0x0a;

const VALUES = new Int8Array(256).fill(-1);
for (let i = 0; i < ALPHABET.length; i++) VALUES[ALPHABET.charCodeAt(i)] = i;

/** -1 for what is outside the alphabet. */
export const base64Value = (code: number) => VALUES[code] ?? -1;
const valueAt = (bytes: Uint8Array, at: number) => base64Value(bytes[at] ?? 0);

/**
 * A decoder to call with each chunk in turn. It skips what is outside the alphabet (RFC 2045 section 6.8)
 * and goes on after padding, because some senders encode each line by itself.
 */
export function base64Decoder(): (chunk: Uint8Array) => Uint8Array {
  let carried = 0;
  let carriedBits = 0;
  return (chunk) => {
    const out = new Uint8Array(Math.ceil(chunk.length * 0.75) + 1);
    let length = 0;
    let held = carried;
    let bits = carriedBits;
    for (let i = 0; i < chunk.length; i++) {
      for (; bits === 0 && i + 4 < chunk.length; i += 4) {
        const group =
          (valueAt(chunk, i) << 18) |
          (valueAt(chunk, i + 1) << 12) |
          (valueAt(chunk, i + 2) << 6) |
          valueAt(chunk, i + 3);
        if (group < 0) break;
        out[length++] = group >> 16;
        out[length++] = group >> 8;
        out[length++] = group;
      }
      const byte = chunk[i] ?? 0;
      const value = VALUES[byte] ?? -1;
      if (value >= 0) {
        held = (held << 6) | value;
        bits += 6;
        if (bits >= 8) {
          bits -= 8;
          out[length++] = held >> bits;
        }
      } else if (byte === PAD) bits = 0;
    }
    carried = held;
    carriedBits = bits;
    return out.subarray(0, length);
  };
}

export function decodeBase64(bytes: Uint8Array): Uint8Array {
  return base64Decoder()(bytes);
}

/** Lines that each stand for `lineBytes` bytes, a multiple of 3, and end with LF. */
export function base64Lines(bytes: Uint8Array, lineBytes: number): Uint8Array {
  const out = new Uint8Array(4 * Math.ceil(bytes.length / 3) + Math.ceil(bytes.length / lineBytes));
  let length = 0;
  for (let start = 0; start < bytes.length; start += lineBytes) {
    const end = Math.min(start + lineBytes, bytes.length);
    for (let at = start; at < end; at += 3) {
      const group = ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
      out[length++] = ALPHABET.charCodeAt(group >> 18);
      out[length++] = ALPHABET.charCodeAt((group >> 12) & 63);
      out[length++] = at + 1 < end ? ALPHABET.charCodeAt((group >> 6) & 63) : PAD;
      out[length++] = at + 2 < end ? ALPHABET.charCodeAt(group & 63) : PAD;
    }
    out[length++] = LF;
  }
  return out;
}

/** In one line, without its end. */
export function encodeBase64(bytes: Uint8Array): string {
  return new TextDecoder().decode(base64Lines(bytes, 3 * (bytes.length + 1))).trimEnd();
}
