const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PAD = 0x3d;

const VALUES = new Int8Array(256).fill(-1);
for (let i = 0; i < ALPHABET.length; i++) VALUES[ALPHABET.charCodeAt(i)] = i;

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
