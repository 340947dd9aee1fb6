import type { Api } from '../platform/api/api.ts';
import { KeptRecord } from '../platform/device/kept-record.ts';

export type FormSet = Awaited<ReturnType<Api['forms']['list']['query']>>;
export type MessageHead = Awaited<ReturnType<Api['messages']['heads']['mutate']>>[number];

/** A message as a format sees it. */
export interface Sample extends MessageHead {
  folder: string;
  number: number;
  isUnseen: boolean;
}

interface Known {
  version: 1;
  set?: FormSet;
  samples: Sample[];
  /** By name: edits that are not saved, each with the file's text when it began. */
  edits: Record<string, { text: string; was: string | null }>;
  /** The scan form that draws the list on this device. */
  listForm?: string;
}

/** The user's forms as they were last read, with all that the studio needs offline. */
export class KnownForms extends KeptRecord<Known> {
  constructor(
    name: string,
    private readonly api: Api,
  ) {
    super(name, { version: 1, samples: [], edits: {} });
  }

  async load(): Promise<void> {
    this.change({ set: await this.api.forms.list.query() });
  }
}
