import { fieldValue, type Header } from '@mailhouse/core/message/header';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';

/** What another mail program knew of a message. */
export interface Flags {
  isUnseen?: boolean;
  sequences: string[];
  /** It was deleted or moved, and is in the file only because that was never compacted. */
  isGone?: boolean;
  /** Where it belongs, below the folder of the other messages. */
  subfolder?: string | undefined;
}

const MAILDIR_LETTERS = { F: 'flagged', R: 'replied', P: 'forwarded', D: 'draft', T: 'deleted' };
const X_STATUS_LETTERS = { F: 'flagged', A: 'replied', T: 'draft', D: 'deleted' };
const MOZILLA_READ = 0x1;
const MOZILLA_EXPUNGED = 0x8;
const MOZILLA_BITS = { flagged: 0x4, replied: 0x2, forwarded: 0x1000 };

function sequencesFor(letters: string, names: Record<string, string>): string[] {
  return [...letters].flatMap((letter) => names[letter] ?? []);
}

/** File systems that forbid the colon in a name have `;` or `!` in its place. */
export function maildirFlags(path: string): Flags | undefined {
  const letters = /[:;!]2,([A-Za-z]*)$/.exec(path)?.[1];
  if (letters === undefined) return undefined;
  return { isUnseen: !letters.includes('S'), sequences: sequencesFor(letters, MAILDIR_LETTERS) };
}

/** A Maildir's message with no flags in its name is new, unless it is Thunderbird's, which has them in the header. */
export function unmarkedFlags(header: Header): Flags {
  const isThunderbirds = fieldValue(header, 'X-Mozilla-Status') !== undefined;
  return isThunderbirds ? { ...headerFlags(header), isGone: false } : { isUnseen: true, sequences: [] };
}

/** From the fields that Gmail, Thunderbird and the mbox readers add. A message with none counts as read. */
export function headerFlags(header: Header): Flags {
  const labels = fieldValue(header, 'X-Gmail-Labels');
  if (labels !== undefined) return gmailFlags(labels);
  const mozilla = fieldValue(header, 'X-Mozilla-Status') ?? '';
  if (/^[\da-f]{4}$/i.test(mozilla)) {
    const bits = Number.parseInt(mozilla, 16);
    const sequences = Object.entries(MOZILLA_BITS).flatMap(([name, bit]) => (bits & bit ? name : []));
    const tags = (fieldValue(header, 'X-Mozilla-Keys') ?? '').split(' ').flatMap(sequenceOfLabel);
    return {
      isUnseen: !(bits & MOZILLA_READ),
      isGone: Boolean(bits & MOZILLA_EXPUNGED),
      sequences: [...sequences, ...tags],
    };
  }
  const letters = (name: string) => /^[A-Z]*$/.exec(fieldValue(header, name) ?? '-')?.[0];
  return {
    isUnseen: letters('Status')?.includes('R') === false,
    sequences: sequencesFor(letters('X-Status') ?? '', X_STATUS_LETTERS),
  };
}

function gmailFlags(field: string): Flags {
  const labels = Array.from(decodeHeaderText(field).matchAll(/"((?:[^"]|"")*)"|[^,]+/g), ([all, quoted]) =>
    (quoted ?? all).trim(),
  );
  const tags = labels.filter((label) => !/^(?:Unread|Opened|Archived|Spam|Trash|Category .*)$/.test(label));
  return {
    isUnseen: labels.includes('Unread'),
    sequences: tags.flatMap((label) => (label === 'Starred' ? 'flagged' : sequenceOfLabel(label))),
    subfolder: labels.find((label) => label === 'Spam' || label === 'Trash')?.toLowerCase(),
  };
}

/** A sequence's name has ASCII letters and digits only: "Work/Café plans" becomes workCafePlans. */
function sequenceOfLabel(label: string): string[] {
  const words =
    label
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const name = words.map((word, at) => (at === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1))).join('');
  if (name === '') return [];
  return [isSequenceName(name) && name !== 'unseen' ? name : `label${name}`];
}
