import { MailhouseError } from '@mailhouse/core/errors';
import type { NumberedPart } from '@mailhouse/core/mime/numbering';
import { isMarkedAttachment, isMultipart, isText, type Part } from '@mailhouse/core/mime/part';
import { partSize } from '@mailhouse/core/mime/part-content';
import type { PartSelection } from '@mailhouse/core/mime/selection';
import { type ContentAccess, describedPart, isChosen, withPartContent } from './content.ts';
import { isExternal } from './external.ts';
import { type MimeMessage, partName } from './messages.ts';
import { type Display, displayString, runDisplayString, showBuiltIn } from './show-content.ts';

export interface Showing extends Display, ContentAccess {
  selection: PartSelection;
  textonly: boolean;
  inlineonly: boolean;
}

/** A multipart gets this far only if no part was found in it, and is then shown as text. */
const isReadable = (part: Part) => isText(part) || part.type === 'message/rfc822' || isMultipart(part);

/** As in nmh 1.8, text and attached messages are shown whatever their disposition. */
function isSuppressed({ textonly, inlineonly }: Showing, part: Part): boolean {
  return !isReadable(part) && (textonly || (inlineonly && isMarkedAttachment(part)));
}

/** Whether an alternative can be shown as its sender meant it. */
function isDisplayable(showing: Showing, message: MimeMessage, node: NumberedPart): boolean {
  if (!isChosen(message, node, showing.selection)) return false;
  const part = describedPart(message, node.part);
  if (isSuppressed(showing, part)) return false;
  if (displayString(showing, part) !== undefined || part.type === 'text/plain' || part.type === 'message/rfc822')
    return true;
  return node.children.some((child) => isDisplayable(showing, message, child));
}

async function showLeaf(showing: Showing, message: MimeMessage, node: NumberedPart): Promise<boolean> {
  const { session, output, forms } = showing;
  const described = describedPart(message, node.part);
  if (isSuppressed(showing, described)) {
    const size = isExternal(node.part) ? 0 : partSize(message.source, described, { localLineEnds: true });
    output.write(forms.marker(described, node.number, size, true));
    return false;
  }
  try {
    const template = displayString(showing, described);
    if (!template && !isReadable(described)) throw new MailhouseError('missing', "don't know how to display content");
    await withPartContent(showing, message, node, (part) =>
      template
        ? runDisplayString(showing, message, part, node.number, template)
        : showBuiltIn(showing, message, part, node.number),
    );
    return true;
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    session.warn(`${error.message}\n    (content ${described.type} in ${partName(message, node.number)})`);
    return false;
  }
}

/** The first displayable one that works, and any that -part names; failing those, whatever can be shown of the rest. */
async function showAlternatives(showing: Showing, message: MimeMessage, { children }: NumberedPart): Promise<boolean> {
  const isNamed = ({ number }: NumberedPart) =>
    showing.selection.parts.some((part) => `${part}.`.startsWith(`${number}.`));
  const untried: NumberedPart[] = [];
  let isShown = false;
  for (const child of children) {
    const isDue = isNamed(child) || (!isShown && isDisplayable(showing, message, child));
    if (isDue) isShown = (await showPart(showing, message, child)) || isShown;
    else untried.push(child);
  }
  const rank = ({ part }: NumberedPart) => (isReadable(part) ? 0 : 1);
  for (const child of untried.sort((a, b) => rank(a) - rank(b))) isShown ||= await showPart(showing, message, child);
  return isShown;
}

/** Whether any content was shown. A part that can't be is reported, and the others still are. */
export async function showPart(showing: Showing, message: MimeMessage, node: NumberedPart): Promise<boolean> {
  if (!isChosen(message, node, showing.selection)) return false;
  if (node.children.length === 0 || displayString(showing, node.part)) return showLeaf(showing, message, node);
  if (node.part.type === 'multipart/alternative') return showAlternatives(showing, message, node);
  let isShown = false;
  for (const child of node.children) isShown = (await showPart(showing, message, child)) || isShown;
  return isShown;
}
