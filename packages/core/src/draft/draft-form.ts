import { parseAddressList } from '../address/address-list.ts';
import { type Identity, isOwnAddress } from '../address/identity.ts';
import { compileFormat, type Format } from '../format/format.ts';
import { isAddressField } from '../format/message-components.ts';
import { endLine } from '../format/scan-line.ts';
import { draftForms } from '../forms/draft-forms.ts';
import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { decodedFields } from '../message/decoding-budget.ts';
import { readHeader } from '../message/header.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import type { Part } from '../mime/part.ts';
import { quotableText } from '../reading/quotable-text.ts';
import { UTF8 } from '../text/display-charset.ts';
import { forwardBoundaries } from './encapsulation.ts';
import { DRAFT_WIDTH, draftComponents, type Original } from './form-input.ts';
import { originalFields } from './original-fields.ts';
import { runReplyForm } from './reply.ts';

// The drafts that the web starts from. Each is "header\n--------\nbody".

export interface DraftSettings {
  identity: Identity;
  profile: { get(name: string): string | undefined };
  /** Seconds since 1970. */
  now: number;
  /** The text of the user's own form of that name, if there is one. */
  findForm(name: string): string | undefined;
}

const SEPARATOR = /^(?:-+[ \t]*)?\n/m;
const FORWARDED_FIELDS = ['Date', 'From', 'To', 'cc', 'Subject'];

/** A new draft, from the `components` form. */
export function composeDraft(settings: DraftSettings): string {
  return runForm('components', settings, {});
}

/** A draft that answers the message and quotes its decoded text, from `replcomps` or `replgroupcomps`. */
export async function replyDraft(
  source: ByteSource,
  settings: DraftSettings,
  { group, tree }: { group: boolean; tree?: Part },
): Promise<string> {
  const { identity } = settings;
  const field = originalFields(readHeader(source));
  const others = (name: string) =>
    parseAddressList(field(name) ?? '').mailboxes.filter(({ address }) => !isOwnAddress(identity, address));
  const author = ['mail-reply-to', 'reply-to', 'from'].find((name) => field(name)?.trim());
  // An answer to one's own message goes to those it was sent to, or, if that was oneself alone, back there.
  const isOwn = author !== undefined && others(author).length === 0;
  const isNoteToSelf = isOwn && others('to').length === 0 && !(group && others('cc').length > 0);

  const { text } = runReplyForm(compileForm(group ? 'replgroupcomps' : 'replcomps', settings), field, {
    identity,
    copies: { to: group, cc: group, me: isNoteToSelf },
    width: DRAFT_WIDTH,
    charset: UTF8,
    components: isOwn && !isNoteToSelf ? { 'mail-reply-to': field('to'), 'reply-to': field('to') } : {},
    qualifiesAll: true,
  });
  return withSeparator(text) + quotation(quotableText(source, tree).trimEnd(), field('from'));
}

/** From `forwcomps`. Unless `inline`, the caller attaches the message. */
export function forwardDraft(
  source: ByteSource,
  settings: DraftSettings,
  { inline, tree }: { inline: boolean; tree?: Part },
): string {
  const header = readHeader(source);
  const field = (name: string) =>
    decodedFields(header, [name], 4 * limits.fieldBytes)
      .join(isAddressField(name) ? ', ' : ' ')
      .replace(/\p{Cc}/gu, ' ');
  const draft = runForm('forwcomps', settings, { subject: field('Subject') || undefined }, originalFields(header));
  if (!inline) return draft;
  const lines = FORWARDED_FIELDS.filter(field).map((name) => `${`${name}:`.padEnd(9)}${field(name)}\n`);
  const { before, after } = forwardBoundaries(1);
  return `${draft}${before(0)}${lines.join('')}\n${quotableText(source, tree)}${after}`;
}

/** The Resent- fields of `distcomps`. */
export function redistributeDraft(source: ByteSource, settings: DraftSettings): string {
  return runForm('distcomps', settings, {}, originalFields(readHeader(source)));
}

function compileForm(name: string, { identity, profile, now, findForm }: DraftSettings): Format {
  return compileFormat(findForm(name) ?? draftForms[name] ?? '', name, { identity, profile, now, charset: UTF8 });
}

function runForm(name: string, settings: DraftSettings, given: Record<string, string | undefined>, header?: Original) {
  const input = { component: draftComponents(given, header), width: DRAFT_WIDTH };
  return withSeparator(endLine(compileForm(name, settings).run(input)));
}

function withSeparator(text: string): string {
  return SEPARATOR.test(text) ? text.replace(SEPARATOR, '--------\n') : `${text}--------\n`;
}

function readable(raw: string): string {
  return decodeHeaderText(raw).replace(/\p{Cc}/gu, ' ');
}

function quotation(text: string, from = ''): string {
  if (text === '') return '';
  const [author] = parseAddressList(from).mailboxes;
  const attribution = author ? `${readable(author.name || author.address)} writes:\n` : '';
  const lines = text.split('\n').map((line) => (line === '' ? '>\n' : `> ${line}\n`));
  return attribution + lines.join('');
}
