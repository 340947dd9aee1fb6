import type { MessageView } from '../reading/message-view.ts';

/** A bigger message is abridged, so that reading its text offline does not cost its attachments. */
export const WHOLE_BYTES = 256_000;

/** The most that one request may ask for. */
export const BODIES_AT_ONCE = 25;

/** A message as it is sent to be stored on a device. */
export interface Body {
  key: string;
  /** Of the whole message. */
  size: number;
  /** In base64. */
  source: string;
  /** Only with an abridged source, from which it could not be computed. */
  view?: MessageView;
}
