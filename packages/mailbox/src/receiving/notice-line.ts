import { formatDate } from '@mailhouse/core/date/format-date';
import type { SafeAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import { compileFormat, type Format } from '@mailhouse/core/format/format';
import { scanLines } from '@mailhouse/core/format/scan-line';
import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { previewMessage } from '@mailhouse/core/reading/preview';
import { UTF8 } from '@mailhouse/core/text/display-charset';
import { readUserForm } from '@mailhouse/store/forms';
import type { MailboxParts } from '../opening/mailbox-parts.ts';

export type NoticeLayout = Omit<Extract<SafeAction, { kind: 'notify' }>, 'kind'>;

const DEFAULT_FORMAT = '%<{from}%(unquote(decode(friendly{from}))): %>%(decode{subject})';
const COLUMNS = 160;
/** Of each field: ample for one line, whatever the header holds. */
const FIELD_BYTES = 4096;

/** The last -form or -format of a command's profile entry. */
function layoutIn(entry: string | undefined): NoticeLayout | undefined {
  const words = wordsOf(entry);
  const at = words.findLastIndex((word) => /^-form(?:at?)?$/.test(word));
  const value = at < 0 ? undefined : words[at + 1];
  return value === undefined ? undefined : words[at] === '-form' ? { form: value } : { format: value };
}

/** The rule's own format, else that of the profile for rcvtty, else that for scan. */
export function noticeFormat({ tree, owner }: MailboxParts, own: NoticeLayout): Format | undefined {
  const { profile } = tree;
  const { form, format } =
    (own.form || own.format ? own : (layoutIn(profile.get('rcvtty')) ?? layoutIn(profile.get('scan')))) ?? {};
  const text = form ? (readUserForm(tree, form) ?? builtInForms.get(form)) : format;
  if (form && text === undefined) throw new MailhouseError('missing', `there is no form ${form} in the mail directory`);
  return text === undefined ? undefined : compile({ tree, owner }, text, form ?? '-format');
}

function compile({ tree, owner }: Pick<MailboxParts, 'tree' | 'owner'>, text: string, name: string): Format {
  const now = Math.floor(Date.now() / 1000);
  return compileFormat(text, name, { identity: owner.identity, profile: tree.profile, now, charset: UTF8 });
}

export function noticeLine(
  parts: MailboxParts,
  format: Format | undefined,
  message: ByteSource,
  place: { folder: string; number: number } | undefined,
): string {
  const now = Math.floor(Date.now() / 1000);
  const line = scanLines(format ?? compile(parts, DEFAULT_FORMAT, '-format'), COLUMNS)(message, {
    number: place?.number ?? 0,
    size: message.size,
    unseen: 1,
    fieldBytes: FIELD_BYTES,
    fallbackDate: () => now,
    component(name) {
      if (name === 'snippet') return previewMessage(message).snippet;
      if (name === 'dtimenow') return formatDate(now, -new Date().getTimezoneOffset());
      return name === 'folder' ? place?.folder : undefined;
    },
  });
  // A notice has no columns to keep in line.
  return line.replace(/[\s\p{Cc}\p{Cs}\p{Bidi_Control}]+/gu, ' ').trim() || 'New mail';
}
