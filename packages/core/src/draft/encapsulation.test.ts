import { expect, test } from 'vitest';
import { concatBytes, decodeLossless, encodeLossless } from '../text/lossless.ts';
import { stuffDashes } from './encapsulation.ts';

test('dashes are stuffed wherever the chunks are cut', () => {
  const bytes = encodeLossless('-a-\n--\nb -\n\n-');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const chunks = [bytes.subarray(0, cut), new Uint8Array(), bytes.subarray(cut)];
    expect(decodeLossless(concatBytes([...stuffDashes(chunks)]))).toBe('- -a-\n- --\nb -\n\n- -');
  }
});
