import { bytesSource } from '@mailhouse/core/message/byte-source';
import { viewMessage } from '@mailhouse/core/reading/message-view';

/** A module of its own, so that the inbox does not wait for the MIME code. */
export const viewSource = (source: Uint8Array) => viewMessage(bytesSource(source));
