import { existsSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import { walkParts } from '@mailhouse/core/mime/part';
import { readExternalPart, readPartTree } from '@mailhouse/core/mime/part-tree';
import { type Content, sourceContent } from '@mailhouse/core/posting/content';
import { syncDirectory, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { backupPath, type MessageFile, openMessageFile } from '@mailhouse/store/message-file';
import { attempt } from '@mailhouse/store/system-error';
import { protection } from '@mailhouse/store/tree';
import { PartSources } from './building/part-sources.ts';
import { translate } from './building/translate.ts';
import { withFile } from './drafting/originals.ts';
import { countOf, terminalCharset } from './formatting/terminal.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { type Arguments, parseArguments } from './framework/switches.ts';
import { ContentCache } from './mime/cache.ts';
import { isExternal } from './mime/external.ts';
import { INTEGRITY_SWITCHES } from './mime/switches.ts';
import { refuseIfConfined } from './posting/posting-session.ts';
import { uniqueId } from './posting/stamps.ts';
import { switchWords } from './posting/switches.ts';

const listingSwitches = {
  headers: { negatable: true, help: 'With -list, print a banner (the default).' },
  realsize: { negatable: true, help: 'With -list, give decoded sizes (the default).' },
  verbose: { negatable: true, help: 'Name each command that is run, and with -list give parameters.' },
  disposition: { negatable: true, help: "With -list, give each part's Content-Disposition." },
  rcache: { ...INTEGRITY_SWITCHES.rcache, help: 'With -list, look for external contents in this cache.' },
} as const;

const switches = {
  auto: { negatable: true, help: 'Leave a MIME draft as it is, and read no directive.' },
  directives: { negatable: true, help: 'Read lines that start with "#" as directives (the default).' },
  list: { negatable: true, help: 'List the parts of the message that was built.' },
  ...listingSwitches,
  rfc934mode: { negatable: true, help: 'Lay out digests so that burst can take them apart.' },
  contentid: { negatable: true, help: 'Give parts a Content-ID (the default).' },
  headerencoding: { argument: 'base64|quoted|utf-8', help: 'How to write header fields that are not ASCII.' },
  autoheaderencoding: { help: 'Write them in the shorter encoding (the default).' },
  maxunencoded: { argument: 'length', help: 'Encode text that has a longer line; 78 by default.' },
  check: { ...INTEGRITY_SWITCHES.check, help: 'Add Content-MD5 fields.' },
  wcache: {
    argument: 'policy',
    help: 'Cache the local files that external parts name: public, private, never or ask.',
  },
  dist: { help: 'Encode only the header, as for a redistribution.' },
  sevenbit: { hidden: true, shortest: 8, help: 'Encode all text that is not ASCII.' },
  '*': { hidden: true, help: '"-" reads standard input and writes standard output.' },
} as const;
type BuildArguments = Arguments<typeof switches>;

function headerEncoding(args: BuildArguments) {
  if (args.lastOf('headerencoding', 'autoheaderencoding') !== 'headerencoding') return undefined;
  const word = args.switches.headerencoding?.toLowerCase() ?? '';
  const encoding = (['base64', 'quoted', 'utf-8'] as const).find((each) => word && each.startsWith(word));
  if (!encoding) throw new MailhouseError('invalid', `-headerencoding ${word} unknown; use base64, quoted or utf-8`);
  return encoding;
}

function build(session: Session, args: BuildArguments, draft: ByteSource, file: string) {
  const { auto = false, directives = true, contentid = true, maxunencoded, verbose = false } = args.switches;
  const charset = terminalCharset(session);
  const isAutomatic = auto && args.lastOf('auto', 'directives') === 'auto';
  return translate(new PartSources(session, verbose), draft, {
    file,
    auto,
    directives: isAutomatic || (auto && !directives) ? undefined : directives,
    dist: args.switches.dist ?? false,
    contentId: contentid ? () => uniqueId(session.host) : undefined,
    check: args.switches.check,
    sevenBit: args.switches.sevenbit,
    rfc934: args.switches.rfc934mode,
    maxUnencoded: maxunencoded === undefined ? undefined : countOf('maxunencoded', maxunencoded, 1),
    charset: charset.isUtf8 || /ascii/i.test(charset.name) ? undefined : charset.name,
    headerEncoding: headerEncoding(args),
  });
}

/** The draft has its name at every moment, and the old text is safe before the new takes its place. */
function replaceDraft({ tree }: Session, path: string, draft: MessageFile, content: Content): void {
  attempt(`unable to rewrite ${path}`, () => {
    const put = (chunks: Content, mode: number, name: string, first = () => {}) => {
      const temporary = writeTemporaryFile(dirname(path), chunks, mode);
      try {
        first();
        renameSync(temporary, name);
      } finally {
        rmSync(temporary, { force: true });
      }
    };
    const keepOriginal = () => put(sourceContent(draft), draft.stats.mode & 0o777, `${backupPath(path)}.orig`);
    put(content, protection(tree, 'Msg-Protect'), path, keepOriginal);
    syncDirectory(dirname(path));
  });
}

function cacheLocalFiles({ host }: Session, cache: ContentCache, message: ByteSource): void {
  for (const part of walkParts(readPartTree(message))) {
    const [access, name] = ['access-type', 'name'].map((each) => parameterValue(part.parameters, each));
    const path = isExternal(part) && access?.toLowerCase() === 'local-file' && name && host.resolvePath(name);
    if (path && existsSync(path)) withFile(path, (file) => cache.keep(readExternalPart(message, part), file));
  }
}

export default defineCommand({
  usage: '[switches] file',
  switches,
  async run(session, args) {
    refuseIfConfined(session);
    const { host } = session;
    const unknown = args.all('*').find((word) => word !== '-');
    if (unknown) throw new MailhouseError('invalid', `${unknown} unknown`);
    const [file, ...more] = [...args.operands, ...args.all('*')];
    if (file === undefined) throw new MailhouseError('invalid', 'need to specify a composition file');
    if (more.length > 0) throw new MailhouseError('invalid', 'only one composition file allowed');
    const cache = new ContentCache(session, args.switches);
    if (file === '-') {
      const draft = bytesSource(host.readInput());
      for (const chunk of (await build(session, args, draft, 'stdin')) ?? sourceContent(draft)) host.write(chunk);
      return;
    }
    const path = host.resolvePath(file);
    const draft = openMessageFile(path, file);
    try {
      const content = await build(session, args, draft, file);
      if (!content) return;
      replaceDraft(session, path, draft, content);
    } finally {
      draft.close();
    }
    if (!args.switches.auto) withFile(path, (message) => cacheLocalFiles(session, cache, message));
    if (!args.switches.list) return;
    const { default: mhlist } = await import('./mhlist.ts');
    const words = [...switchWords(args.given, listingSwitches), '-file', path];
    await mhlist.run(session, parseArguments(mhlist.switches, words));
  },
});
