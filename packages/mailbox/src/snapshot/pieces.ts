import { z } from 'zod';
import { isStream } from '../wire/streams.ts';

// What a snapshot's stream is made of. Its reader may not trust its maker, so each piece has a schema.

/** Names are bytes, kept in strings as Latin-1, since one that is not UTF-8 must be copied too. */
export const byteName = (text: string) => Buffer.from(text).toString('latin1');
export const shownName = (name: string) => Buffer.from(name, 'latin1').toString();
export const pathOf = (root: string, name: string) => Buffer.from(`${byteName(root)}/${name}`, 'latin1');

const bytes = z.string().regex(/^[^\0\u0100-\uffff]{1,8192}$/, 'not the bytes of a path');

/** Whether a path stays below the directory that it starts from. */
export const leadsDown = (path: string) => !/(?:^|\/)\.{0,2}(?:\/|$)/.test(path);

const name = bytes.refine(leadsDown, 'a name leaves the tree');
const count = z.int().nonnegative();
const time = z.number().min(-8.64e15).max(8.64e15);

const partSchema = z.object({
  /** Files are numbered in rising order. One that is not ended before the next begins changed while it was read. */
  file: count,
  length: count,
  end: z.object({ mode: count, accessedAt: time, modifiedAt: time }).optional(),
});

const namedSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('directory'), name, mode: count }),
  /** A file with several names is a hard link. */
  z.object({ kind: z.literal('file'), name, file: count }),
  z.object({ kind: z.literal('link'), name, target: bytes }),
]);

export const pieceSchema = z.discriminatedUnion('is', [
  /** Followed by one piece of bytes, which holds these parts of files. Contents come first, and names after them. */
  z.object({ is: z.literal('contents'), parts: z.array(partSchema) }),
  /** Each directory comes before what it holds. */
  z.object({ is: z.literal('names'), names: z.array(namedSchema) }),
  /** Something that the copy lacks. */
  z.object({ is: z.literal('problem'), text: z.string() }),
  z.object({ is: z.literal('end') }),
]);

/** A mail directory's pieces, with what lies beside it. */
export const snapshotSchema = z.object({
  /** Where the mail directory is. The context names its folders by whole paths. */
  root: z.string().max(4096),
  /** The same from the home directory, which it may leave. */
  path: z.string(),
  profile: z.string(),
  rules: z.string(),
  content: z.custom<AsyncIterable<unknown>>(isStream),
});

export type Part = z.infer<typeof partSchema>;
export type Named = z.infer<typeof namedSchema>;
export type Piece = z.infer<typeof pieceSchema> | Uint8Array;
export type Snapshot = z.infer<typeof snapshotSchema>;
