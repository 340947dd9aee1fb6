import { isBackupPath } from '@mailhouse/store/message-file';
import { ATTACHMENTS } from '../drafts/attachment-files.ts';
import { ATTACHMENT_ID } from '../drafts/web-draft.ts';

const MENTION = Buffer.from(`/${ATTACHMENTS}/`);
/** More than a mention with its id. */
const MENTION_BYTES = 64;
const ID_AT_START = new RegExp(`^${ATTACHMENT_ID.source}`);
const ATTACHMENT = new RegExp(`(?:^|/)\\${ATTACHMENTS}/(${ATTACHMENT_ID.source})(?:/|$)`);

/**
 * Tells what an export or a backup of a tree that the server made leaves out: removed messages, and the attachments
 * of no draft. It goes by the very bytes that are copied, so a draft that moves meanwhile keeps its attachments.
 */
export class Leftovers {
  readonly #mentioned = new Set<string>();
  #tail: Uint8Array = new Uint8Array();

  /** Takes the bytes of the files, in order. */
  read(bytes: Uint8Array): void {
    const seam = Buffer.concat([this.#tail, bytes.subarray(0, MENTION_BYTES)]);
    for (const text of [seam, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)]) {
      for (let at = text.indexOf(MENTION); at >= 0; at = text.indexOf(MENTION, at + 1)) {
        const [id] = ID_AT_START.exec(text.toString('latin1', at + MENTION.length, at + MENTION_BYTES)) ?? [];
        if (id) this.#mentioned.add(id);
      }
    }
    this.#tail = Uint8Array.from((bytes.length < MENTION_BYTES ? seam : bytes).subarray(-MENTION_BYTES));
  }

  /** For an attachment, the answer holds only once every message has been read. */
  has(name: string, isDirectory: boolean): boolean {
    const id = ATTACHMENT.exec(name)?.[1];
    return id ? !this.#mentioned.has(id) : !isDirectory && isBackupPath(name);
  }
}
