import type { Parameter } from '../mime/parameters.ts';
import type { Content } from '../posting/content.ts';
import type { TransferEncoding } from './transfer-encoding.ts';

/** What the fields of a MIME part will say. */
export interface Label {
  /** `type/subtype`, in lower case. */
  type: string;
  parameters: Parameter[];
  comment?: string | undefined;
  /** Without its brackets. Undefined asks for one to be made, and false for none. */
  id?: string | false | undefined;
  description?: string | undefined;
  disposition?: { value: string; parameters: Parameter[] } | undefined;
  /** Chosen from the content if absent. */
  encoding?: TransferEncoding | undefined;
}

export interface Leaf extends Label {
  content: Content;
  /** The bytes are a file's, and its line ends are not to be touched. */
  isVerbatim?: boolean;
}

export interface Multipart extends Label {
  parts: Entity[];
}

/** A message/external-body. The label is that of the content that is kept elsewhere. */
export interface External extends Label {
  access: Parameter[];
  /** The commands for a mail server. */
  body: string;
}

/** A MIME part that is yet to be written. */
export type Entity = Leaf | Multipart | External;
