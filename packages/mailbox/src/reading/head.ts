import type { Key } from '@mailhouse/core/message/key';
import { headBytes } from '@mailhouse/core/reading/head-bytes';
import { previewMessage } from '@mailhouse/core/reading/preview';
import type { MessageFile } from '@mailhouse/store/message-file';

export interface MessageHead {
  key: Key;
  /** The header and the start of the body, in base64. */
  bytes: string;
  size: number;
  /** The file's time, in seconds since 1970. */
  modified: number;
  snippet: string;
}

export function headOf(key: Key, file: MessageFile): MessageHead {
  return {
    key,
    bytes: Buffer.from(headBytes(file)).toString('base64'),
    size: file.size,
    modified: Math.floor(file.stats.mtimeMs / 1000),
    snippet: previewMessage(file).snippet,
  };
}
