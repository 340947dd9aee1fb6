import { MailhouseError } from '@mailhouse/core/errors';
import { type Profile, profileOf } from '@mailhouse/core/profile/profile';
import { changeContext, readContext } from '@mailhouse/store/context';
import { errorCode } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import type { Host } from './host.ts';

/** One run of one command. */
export class Session {
  /** As last read or written by this session. */
  context: Profile = profileOf([]);
  private openedTree: Tree | undefined;

  constructor(
    readonly host: Host,
    /** The name that the command was called by. */
    readonly name: string,
  ) {}

  get tree(): Tree {
    this.openedTree ??= this.host.openTree();
    return this.openedTree;
  }

  async loadContext(): Promise<void> {
    this.context = await readContext(this.tree);
  }

  /** An entry of the profile or else of the context. One with no value counts as absent. */
  setting(name: string): string | undefined {
    return (this.tree.profile.get(name) ?? this.context.get(name)) || undefined;
  }

  get inbox(): string {
    return this.setting('Inbox') ?? 'inbox';
  }

  get currentFolder(): string {
    return this.setting('Current-Folder') ?? this.inbox;
  }

  setCurrentFolder(folder: string): Promise<void> {
    return this.setContext({ 'Current-Folder': folder });
  }

  /** Undefined removes an entry. As in nmh, a context that cannot be written does not fail the command. */
  async setContext(entries: Record<string, string | undefined>): Promise<void> {
    const changes = new Map(Object.entries(entries).filter(([name, value]) => this.context.get(name) !== value));
    if (changes.size === 0) return;
    try {
      await changeContext(this.tree, changes);
    } catch (error) {
      if (!(error instanceof MailhouseError) || !['EACCES', 'EROFS'].includes(errorCode(error) ?? '')) throw error;
      this.warn(`${error.message}, continuing...`);
    }
    await this.loadContext();
  }

  /** Writes a line to standard output. */
  print(line: string): void {
    this.host.write(`${line}\n`);
  }

  /** Writes "name: message" to standard error, without the control characters that mail may have put in it. */
  warn(message: string): void {
    this.host.writeError(`${this.name}: ${message.replace(/[^\P{Cc}\n\t]/gu, '?')}\n`);
  }

  /** Asks until the answer is yes or no. Without a terminal the answer is yes, as in nmh. */
  confirm(question: string): boolean {
    return !this.host.isTerminal('input') || this.ask(question);
  }

  /** The same, but reads the answer whatever standard input is. The end of input is no. */
  ask(question: string): boolean {
    for (;;) {
      this.host.write(question);
      const answer = this.host.readLine()?.trim().toLowerCase();
      if (answer === undefined) return false;
      if (answer && 'yes'.startsWith(answer)) return true;
      if (answer && 'no'.startsWith(answer)) return false;
      this.host.write(answer ? `${answer}: unknown.\n` : 'Options are:\n  no\n  yes\n');
    }
  }
}
