import { readHeader } from '@mailhouse/core/message/header';
import { previewMessage } from '@mailhouse/core/reading/preview';
import type { MessageFile } from '@mailhouse/store/message-file';

const HEADER_BYTES = 128 * 1024;
/** All of `%{body}`, and the empty line that it may start with. */
const BODY_BYTES = 8192;

export interface MessageHead {
  key: string;
  /** The header and the start of the body, in base64. */
  bytes: string;
  size: number;
  /** The file's time, in seconds since 1970. */
  modified: number;
  snippet: string;
}

export function headOf(key: string, file: MessageFile): MessageHead {
  const end = Math.min(readHeader(file).bodyStart, HEADER_BYTES) + BODY_BYTES;
  return {
    key,
    bytes: Buffer.from(file.read(0, end)).toString('base64'),
    size: file.size,
    modified: Math.floor(file.stats.mtimeMs / 1000),
    snippet: previewMessage(file).snippet,
  };
}
