import { createHash } from 'node:crypto';
import { type DraftField, formatDraft, headerFault, oneLine, parseDraft } from '@mailhouse/core/draft/draft';
import { FCC_FIELD, POWERFUL_FIELD } from '@mailhouse/core/draft/powerful-fields';
import { decodedField, MIME_FIELD } from '@mailhouse/core/draft/readable-draft';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import type { Tree } from '@mailhouse/store/tree';
import { attachmentAt, attachmentPath } from './attachment-files.ts';
import { disarm, rearm } from './directives.ts';
import type { WebDraft } from './web-draft.ts';

/** A text area is of no use beyond this. */
const MOST_BYTES = 16 * 1024 * 1024;

const PATH_AS_FOLDER = /(?:^|,)\s*\+?\s*[/@~]|(?:^|[,/+])\s*\.\.?\s*(?:[,/]|$)/;

/** Judges the value as the file will have it, where a control character has become a space. */
function isTerminalOnly({ name, value }: DraftField): boolean {
  const stored = oneLine(value).trim();
  return FCC_FIELD.test(name) ? PATH_AS_FOLDER.test(stored) : POWERFUL_FIELD.test(name) && stored !== '';
}

export function versionOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 32);
}

/** The seals come back empty. A draft that saving would damage is refused. */
export function readDraftFile(tree: Tree, file: ByteSource): { draft: WebDraft; version: string } {
  if (file.size > MOST_BYTES) throw new MailhouseError('limit', 'This draft is over 16 MiB. Edit it in the terminal.');
  const bytes = file.read(0, file.size);
  const text = decodeLossless(bytes);
  const fault = headerFault(text);
  if (fault) throw new MailhouseError('refused', `This draft has a broken header: ${fault}. Mend it in the terminal.`);
  const { fields, body } = parseDraft(text);
  const isBuilt = fields.some(
    ({ name, value }) =>
      (/^content-type$/i.test(name) && !/^text\/plain\b/i.test(value)) ||
      (/^content-transfer-encoding$/i.test(name) && !/^[78]bit$/i.test(value)),
  );
  if (isBuilt) throw new MailhouseError('refused', 'This draft is already in MIME form. Finish it in the terminal.');

  const draft: WebDraft = { fields: [], body: rearm(body), attachments: [], terminalFields: [] };
  for (const field of fields) {
    const attachment = /^attach$/i.test(field.name) ? attachmentAt(tree, field.value) : undefined;
    if (attachment) draft.attachments.push(attachment);
    else if (isTerminalOnly(field) || !/^[A-Za-z][\w.-]*$/.test(field.name))
      draft.terminalFields.push({ ...field, seal: '' });
    else if (!MIME_FIELD.test(field.name)) draft.fields.push(decodedField(field));
  }
  return { draft, version: versionOf(bytes) };
}

/** A draft that `comp -use` and `send` take, in which nothing typed in the browser can act. The caller checks the seals. */
export function draftFileBytes(tree: Tree, { fields, body, attachments, terminalFields }: WebDraft): Buffer {
  const refused = fields.find(isTerminalOnly);
  if (refused) {
    const { name, value } = refused;
    throw new MailhouseError('refused', `“${name}: ${value}” can't be set from the browser. Remove it from the draft.`);
  }
  const bytes = Buffer.from(
    formatDraft({
      fields: [
        ...fields.filter(({ name }) => !MIME_FIELD.test(name)),
        ...terminalFields,
        ...attachments.map((attachment) => ({ name: 'Attach', value: attachmentPath(tree, attachment) })),
      ],
      body: disarm(body.replace(/\r\n?/g, '\n').replaceAll('\0', '')),
    }),
  );
  if (bytes.length > MOST_BYTES)
    throw new MailhouseError('limit', 'The text is over 16 MiB. Send it as an attachment.');
  return bytes;
}
