import { describePart } from '@mailhouse/core/mime/listing';
import type { NumberedPart } from '@mailhouse/core/mime/numbering';
import type { Part } from '@mailhouse/core/mime/part';
import { encodedSize, partSize } from '@mailhouse/core/mime/part-content';
import { readExternalPart } from '@mailhouse/core/mime/part-tree';
import { isSelected, type PartSelection } from '@mailhouse/core/mime/selection';
import { terminalCharset } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { ContentCache } from './mime/cache.ts';
import { checkPart } from './mime/check.ts';
import { hasKnownAccess, isExternal, openCached } from './mime/external.ts';
import { BANNER, type ListedLine, listingLines } from './mime/listing-lines.ts';
import { chooseMessages, forEachMessage, type MimeMessage, partSelection } from './mime/messages.ts';
import { INTEGRITY_SWITCHES, SELECTION_SWITCHES } from './mime/switches.ts';

interface ListOptions {
  selection: PartSelection;
  cache: ContentCache;
  realsize: boolean;
  check: boolean;
}

/** The selected parts in order, each external one followed by the content that it refers to. Nothing is fetched. */
async function listMessage(session: Session, message: MimeMessage, options: ListOptions): Promise<ListedLine[]> {
  const lines: ListedLine[] = [];

  async function measure(part: Part, number: string): Promise<number> {
    if (options.check) await checkPart(session, message, part, number);
    return options.realsize ? partSize(message.source, part, { localLineEnds: true }) : encodedSize(part);
  }

  async function listExternal({ part, number }: NumberedPart): Promise<void> {
    const described = readExternalPart(message.source, part);
    const cached = openCached(options.cache, described);
    try {
      lines.push({ part: described, message: undefined, number: '', size: cached && (await measure(cached, number)) });
    } finally {
      cached?.close();
    }
  }

  async function list(node: NumberedPart): Promise<void> {
    if (!isSelected(node, options.selection)) return;
    const { part, number } = node;
    const size = await measure(part, number);
    const isUnavailable = isExternal(part) && !hasKnownAccess(part);
    lines.push({ part, message: number === '' ? message.number : undefined, number, size, isUnavailable });
    if (isExternal(part)) await listExternal(node);
    for (const child of node.children) await list(child);
  }

  await list(message.root);
  return lines;
}

/** A part whose content is kept elsewhere has `external`, with a null size unless it is cached. */
function jsonParts(lines: ListedLine[]) {
  return lines.flatMap(({ part, number, size = 0 }, index) => {
    if (part.parent && isExternal(part.parent)) return [];
    const next = isExternal(part) ? lines[index + 1] : undefined;
    const external = next && { ...describePart(next.part, number, 0), size: next.size ?? null };
    return { ...describePart(part, number, size), external };
  });
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    headers: { negatable: true, help: 'Print a banner above the listing (the default).' },
    realsize: { negatable: true, help: 'Give decoded sizes (the default), not those in the file.' },
    verbose: { negatable: true, help: "List each part's parameters and comments." },
    disposition: { negatable: true, help: "List each part's Content-Disposition." },
    ...SELECTION_SWITCHES,
    changecur: { negatable: true, help: 'Make the last message current (the default).' },
    ...INTEGRITY_SWITCHES,
    json: { negatable: true, help: 'Print a JSON array with one object for each message.' },
  },
  async run(session, args) {
    const { headers = true, realsize = true, changecur = true, check = false, json } = args.switches;
    const options = {
      selection: partSelection(args),
      cache: new ContentCache(session, args.switches),
      realsize,
      check,
    };
    const places = await chooseMessages(session, args, { changesCur: changecur });
    const charset = terminalCharset(session);
    const listings: unknown[] = [];
    let isBannerDue = headers && !json;
    const isAnyRead = await forEachMessage(session, places, args, async (message) => {
      const lines = await listMessage(session, message, options);
      if (isBannerDue) session.print(BANNER);
      isBannerDue = false;
      if (json) {
        const { folder, number, name } = message;
        listings.push({ ...(folder === undefined ? { file: name } : { folder, number }), parts: jsonParts(lines) });
        return;
      }
      for (const text of lines.flatMap((line) => listingLines(line, args.switches)))
        session.print(charset.encode(text));
    });
    // JSON.stringify leaves DEL and the C1 controls as they are.
    const asEscape = (control: string) => `\\u00${control.charCodeAt(0).toString(16)}`;
    if (json) session.print(JSON.stringify(listings).replace(/\p{Cc}/gu, asEscape));
    return isAnyRead ? 0 : 1;
  },
});
