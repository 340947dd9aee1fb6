import { createHash } from 'node:crypto';
import { join, relative, resolve } from 'node:path';
import { ruleMatches } from '@mailhouse/core/delivery/engine';
import { formatRuleFile, parseRuleFile, type RuleLine, ruleLine } from '@mailhouse/core/delivery/rule-file';
import { ruleAction, type SafeAction, safeAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import { readHeader } from '@mailhouse/core/message/header';
import type { Reference } from '@mailhouse/core/sync/operation';
import { listEntries } from '@mailhouse/store/folder-entries';
import { folderExists } from '@mailhouse/store/folders';
import { openMessage } from '@mailhouse/store/message-file';
import { giveWay } from '@mailhouse/store/slices';
import { confine } from '@mailhouse/store/tree';
import { checkFolderName } from '../filing/filing.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Mount } from '../opening/owner.ts';
import { guarded } from '../reading/parse-guard.ts';
import { recordedEnvelope } from '../receiving/envelope.ts';
import { noticeFormat } from '../receiving/notice-line.ts';
import { rowOf } from '../sync/changes.ts';
import type { Condition, TypedRule } from './rule-schema.ts';
import { readRuleText, writeRuleText } from './rule-storage.ts';

const PREVIEWED_MESSAGES = 2000;
const SHOWN_MATCHES = 5;
/** How many messages are read before the mailbox's other calls get the index. */
const AT_ONCE = 200;

const versionOf = (text: string) => createHash('sha256').update(JSON.stringify(text)).digest('hex');

/** The account's `.maildelivery`, for the rule editor. */
export class Rules {
  constructor(
    private readonly parts: MailboxParts,
    private readonly mount: Mount,
  ) {}

  /** A rule without an `action` is one that only the terminal can run. */
  read() {
    const text = readRuleText(this.mount.home);
    return {
      version: versionOf(text),
      lines: parseRuleFile(text).map((line) => ({ ...line, action: line.rule && safeAction(line.rule) })),
      exampleArchive: relative(this.mount.home, join(this.parts.tree.root, 'archive.mbox')),
    };
  }

  /** A number stands for that line of the file, counted from 0, so no text of a browser's is ever written as it came. */
  write(version: string, lines: (number | TypedRule)[]) {
    const { home } = this.mount;
    const edited = () => this.#edited(readRuleText(home), version, lines);
    const growth = Buffer.byteLength(edited()) - Buffer.byteLength(readRuleText(home));
    return this.parts.room.claim('tidying').during(growth, () => {
      // Made again, as another write may have come first.
      writeRuleText(home, edited());
      return this.read();
    });
  }

  #edited(text: string, version: string, lines: (number | TypedRule)[]): string {
    if (versionOf(text) !== version) {
      throw new MailhouseError('refused', 'The rules were changed elsewhere in the meantime. Open them again.');
    }
    const old = parseRuleFile(text);
    const written = lines.map((line) => {
      const kept = typeof line === 'number' ? old[line] : this.#lineOf(line);
      if (!kept) throw new MailhouseError('invalid', `The file has no line ${Number(line) + 1}.`);
      return kept;
    });
    return formatRuleFile(written);
  }

  #lineOf({ action, ...rule }: TypedRule): RuleLine {
    const line = ruleLine({ ...rule, ...ruleAction(action) });
    if (action.kind === 'notify' && rule.result !== 'R') {
      throw new MailhouseError(
        'invalid',
        "A rule that only notifies needs the result R, or nmh's slocal would lose mail.",
      );
    }
    this.#check(action);
    return line;
  }

  /** The terminal's slocal would follow a path out of the tree, and run any format. */
  #check(action: SafeAction): void {
    const { tree } = this.parts;
    if (action.kind === 'archive') confine(tree, resolve(this.mount.home, action.path));
    if (action.kind === 'store' && action.folder && !folderExists(tree, action.folder)) {
      checkFolderName(tree, action.folder);
    }
    if (action.kind === 'notify' && (action.form || action.format)) noticeFormat(this.parts, action);
  }

  /** Newest first. */
  async #matching(condition: Condition, folder: string, most: number) {
    const { tree } = this.parts;
    const numbers = (await listEntries(tree, folder)).messages.reverse().slice(0, most);
    const matches: number[] = [];
    for (const number of numbers) {
      await giveWay();
      if (this.#matches(condition, folder, number)) matches.push(number);
    }
    return { looked: numbers.length, matches };
  }

  #matches(condition: Condition, folder: string, number: number): boolean {
    try {
      const file = openMessage(this.parts.tree, folder, number);
      try {
        return guarded(file.stats, 'header', () => {
          const header = readHeader(file);
          return ruleMatches(condition, { header, ...recordedEnvelope(header) });
        });
      } finally {
        file.close();
      }
    } catch (error) {
      // It has gone, or can't be read.
      if (error instanceof MailhouseError) return false;
      throw error;
    }
  }

  async preview(condition: Condition, folder: string) {
    const { index, owner } = this.parts;
    const { looked, matches } = await this.#matching(condition, folder, PREVIEWED_MESSAGES);
    const rows = await index.use((mirror) =>
      matches
        .slice(0, SHOWN_MATCHES)
        .flatMap((number) => mirror.refresh({ folder, number }) ?? [])
        .map((entry) => rowOf(mirror, owner, entry)),
    );
    return { looked, count: matches.length, rows };
  }

  /** All that match in a folder, oldest first, for the browser to change by the usual operations. */
  async find(condition: Condition, folder: string) {
    const { index, locator } = this.parts;
    const { matches } = await this.#matching(condition, folder, Number.POSITIVE_INFINITY);
    const references: Reference[] = [];
    while (matches.length > 0) {
      await index.use(async (mirror) => {
        for (const number of matches.splice(-AT_ONCE).reverse()) {
          // The folder may have been renumbered since the first look.
          const entry = this.#matches(condition, folder, number) && mirror.refresh({ folder, number });
          if (entry) references.push(locator.referenceTo(entry));
          await giveWay();
        }
      });
    }
    return references;
  }
}
