import { parseAddressList } from '../address/address-list.ts';
import { type Identity, isOwnAddress } from '../address/identity.ts';
import { compileFormat } from '../format/format.ts';
import type { FormatInput } from '../format/machine.ts';
import { isAddressField, joinFields } from '../format/message-components.ts';
import { draftForms } from '../forms/draft-forms.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValues, type Header, readHeader } from '../message/header.ts';
import { decodeEncodedWords, decodeHeaderText } from '../mime/encoded-words.ts';
import { quotableText } from '../reading/quotable-text.ts';
import { UTF8 } from '../text/display-charset.ts';
import { Recipients } from './recipients.ts';

export interface DraftSettings {
  identity: Identity;
  profile: { get(name: string): string | undefined };
  /** Seconds since 1970. */
  now: number;
  /** The text of the user's own form of that name, if there is one. */
  findForm(name: string): string | undefined;
}

/** Where address fields are folded, as in repl. */
const WIDTH = 72;
const SEPARATOR = /^(?:-+[ \t]*)?\n/m;
const REPLY_PREFIXES = /^(?:\s*re:)*\s*/i;

/** A new draft, from the `components` form. */
export function composeDraft(settings: DraftSettings): string {
  return runForm('components', settings, { component: () => undefined });
}

/** A draft that answers the message and quotes its decoded text, from `replcomps` or `replgroupcomps`. */
export async function replyDraft(
  source: ByteSource,
  settings: DraftSettings,
  { group }: { group: boolean },
): Promise<string> {
  const { identity } = settings;
  const header = readHeader(source);
  const others = (name: string) =>
    parseAddressList(field(header, name) ?? '').mailboxes.filter(({ address }) => !isOwnAddress(identity, address));
  const author = ['mail-reply-to', 'reply-to', 'from'].find((name) => field(header, name)?.trim());
  // An answer to one's own message goes to those it was sent to, or, if that was oneself alone, back there.
  const isOwn = author !== undefined && others(author).length === 0;
  const isNoteToSelf = isOwn && others('to').length === 0 && !(group && others('cc').length > 0);
  const recipients = new Recipients(identity, isNoteToSelf);

  const draft = runForm(group ? 'replgroupcomps' : 'replcomps', settings, {
    component(name) {
      // Fcc: comes from repl's switch, never from the mail being answered.
      if (name === 'fcc' || (!group && (name === 'to' || name === 'cc'))) return undefined;
      if (isOwn && !isNoteToSelf && (name === 'mail-reply-to' || name === 'reply-to')) return field(header, 'to');
      return name === 'subject' ? bareSubject(field(header, name)) : field(header, name);
    },
    chooseAddresses: (text, keepDuplicates) =>
      recipients
        .choose(text, keepDuplicates)
        .map((address) => (address.kind === 'local' ? { ...address, host: identity.host } : address)),
  });
  return draft + quotation(source, header);
}

function runForm(name: string, settings: DraftSettings, input: FormatInput): string {
  const { identity, profile, now } = settings;
  const form = settings.findForm(name) ?? draftForms[name] ?? '';
  const printed = compileFormat(form, name, { identity, profile, now, charset: UTF8 }).run({ ...input, width: WIDTH });
  const text = printed === '' || printed.endsWith('\n') ? printed : `${printed}\n`;
  return SEPARATOR.test(text) ? text.replace(SEPARATOR, '--------\n') : `${text}--------\n`;
}

function field(header: Header, name: string): string | undefined {
  const values = fieldValues(header, name);
  return isAddressField(name) ? joinFields(values, true) : joinFields(values.slice(0, 1), false);
}

/** Without the "Re:" that the form will add again, even where that is inside an encoded word. */
function bareSubject(subject: string | undefined): string | undefined {
  const bare = subject?.replace(REPLY_PREFIXES, '');
  const decoded = decodeEncodedWords(bare ?? '');
  return /^\s*re:/i.test(decoded) ? decoded.replace(REPLY_PREFIXES, '').replace(/\p{Cc}/gu, ' ') : bare;
}

function quotation(source: ByteSource, header: Header): string {
  const text = quotableText(source).trimEnd();
  if (text === '') return '';
  const [author] = parseAddressList(field(header, 'from') ?? '').mailboxes;
  const attribution = author
    ? `${decodeHeaderText(author.name || author.address).replace(/\p{Cc}/gu, ' ')} writes:\n`
    : '';
  return (
    attribution +
    text
      .split('\n')
      .map((line) => (line === '' ? '>\n' : `> ${line}\n`))
      .join('')
  );
}
