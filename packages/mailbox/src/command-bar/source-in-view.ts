import { folderName } from '@mailhouse/commands/framework/folder-names';
import type { Session } from '@mailhouse/commands/framework/session';
import type { Arguments, SwitchTable } from '@mailhouse/commands/framework/switches';
import { MailhouseError } from '@mailhouse/core/errors';
import { numberRange } from '@mailhouse/core/specs/number-ranges';
import type { Place } from '../index/examine.ts';

/** Of the commands that take messages, those that only look, and so may run in the current folder if given no number. */
const LOOKING = ['scan', 'pick', 'show', 'next', 'prev', 'mhlist', 'mhpath', 'folder'];
const ACTING = ['refile', 'rmm', 'mark', 'sortm', 'anno', 'repl', 'forw', 'dist'];

/**
 * Decides which folder a command takes its messages from while rows of several folders are in view, as over search
 * results. There a number means the one row that shows it, and whatever else is meant needs its folder named.
 */
export class SourceInView {
  /** The folder that the line's numbers led to, where that is not the current one. */
  borrowed: string | undefined;
  /** By a command of this line, perhaps one in backquotes. */
  #named: string | undefined;
  #hasBackquotes = false;
  /** The command that may select only what is in view. */
  #confined: string | undefined;

  constructor(private readonly inView: readonly Place[]) {}

  /** Call before each command of the line. */
  async settle(session: Session, args: Arguments<SwitchTable>, isInBackquotes: boolean): Promise<void> {
    const { name } = session;
    // The +folder of a refile is where the messages go.
    const [named] = name === 'refile' ? args.all('src') : args.folders;
    if (named !== undefined) this.#named = folderName(session, named);
    const isNamed = named !== undefined || this.#named === session.currentFolder;
    // What backquotes print are numbers of the folder that their command ran in.
    const takesOutput = this.#hasBackquotes && !isInBackquotes;
    this.#hasBackquotes ||= isInBackquotes;
    const specs = takesOutput ? [] : args.words.filter(numberRange);
    const isActing = ACTING.includes(name) && !(name === 'mark' && args.switches.list && !args.all('sequence').length);
    this.#confined = !isNamed && (isActing || (LOOKING.includes(name) && specs.length > 0)) ? name : undefined;
    if (!this.#confined || specs.length === 0) return;

    const folder = this.#folderOf(specs);
    if (folder === session.currentFolder) return;
    if (specs.length < args.words.length) throw this.#refusal('messages of several folders are in view');
    this.borrowed = folder;
    await session.setCurrentFolder(folder);
  }

  /** Throws if a command that named no folder has selected what is not in view. */
  check(folder: string, numbers: readonly number[]): void {
    if (!this.#confined) return;
    const shown = new Set(this.inView.flatMap((place) => (place.folder === folder ? place.number : [])));
    const other = numbers.find((number) => !shown.has(number));
    if (other !== undefined) throw this.#refusal(`that would take ${other} in +${folder}, which you did not point at`);
  }

  #folderOf(specs: readonly string[]): string {
    const folders = new Set<string>();
    for (const spec of specs) {
      const [low, high] = numberRange(spec) ?? [0, 0];
      const rows = this.inView.filter(({ number }) => number >= low && number <= high);
      if (rows.length === 0) throw this.#refusal(`no row in view shows ${spec}`);
      for (const { folder } of rows) folders.add(folder);
    }
    const [only = '', other] = folders;
    if (other !== undefined) throw this.#refusal(`that could mean messages in +${only} and in +${other}`);
    return only;
  }

  #refusal(reason: string): MailhouseError {
    const way = this.#confined === 'refile' ? '-src +folder' : '+folder';
    return new MailhouseError('refused', `${reason}; say which folder you mean with ${way}`);
  }
}
