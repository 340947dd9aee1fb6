import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { encodeLossless } from '../text/lossless.ts';
import type { ByteSource } from './byte-source.ts';
import { fieldValues, type Header, unfold } from './header.ts';

// Keys stand in bookmarks and queued operations, so nothing here may ever change.
const IDENTIFYING_FIELDS = ['message-id', 'date', 'from', 'to', 'cc', 'subject'];
const BODY_HEAD = 4096;
const BODY_TAIL = 1024;
const DIGEST_BYTES = 12;

/** A string that the compiler keeps apart from all others. The public types show a plain one. */
type Branded<Name extends string> = string & { readonly brand: Record<Name, true> };

/** Names one message of a mailbox, and never another. */
export type Key = Branded<'key'>;
/** A sample of a message, which its twins share. It is also the key of the first of them. */
export type Digest = Branded<'key' | 'digest'>;
/** Names the index that dealt a key. */
export type Epoch = Branded<'epoch'>;

/** A digest, then a suffix if that has ever named another message of the mailbox. */
const KEY_PATTERN = /^[0-9a-f]{24}(?:-[0-9a-z]{1,16})?$/;

export function isKey(text: string): text is Key {
  return KEY_PATTERN.test(text);
}

/**
 * Samples a message's content, whatever its number, folder or annotations, without reading a big body.
 * The last field of each name counts, because `anno` adds its own on top.
 */
export function messageDigest(source: ByteSource, header: Header): Digest {
  const { size } = source;
  const { bodyStart } = header;
  const fields = IDENTIFYING_FIELDS.map((name) => unfold(fieldValues(header, name).at(-1) ?? ''));
  const headEnd = Math.min(size, bodyStart + BODY_HEAD);
  const hash = sha256
    .create()
    .update(encodeLossless(`${fields.join('\n')}\n${size - bodyStart}\n`))
    .update(source.read(bodyStart, headEnd))
    .update(source.read(Math.max(headEnd, size - BODY_TAIL), size));
  return bytesToHex(hash.digest().subarray(0, DIGEST_BYTES)) as Digest;
}

export function digestOfKey(key: Key): Digest {
  return key.slice(0, DIGEST_BYTES * 2) as Digest;
}

/** `suffix` has up to 16 digits and lower-case letters. */
export function suffixedKey(digest: Digest, suffix: string): Key {
  return `${digest}-${suffix}` as Key;
}
