import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { type Named, pathOf, pieceSchema, shownName } from '@mailhouse/mailbox/snapshot/pieces';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { errorCode, tolerate } from '@mailhouse/store/system-error';
import { AgentAway } from '../../mailboxes/agent/agent-connection.ts';
import { BadSnapshot, FilePool } from './file-pool.ts';

const MOST_PROBLEMS = 1000;
const PROBLEM_LENGTH = 600;
/** How a file system refuses one name, and stays fit for the others. */
const BAD_NAME = ['ENAMETOOLONG', 'EEXIST', 'EISDIR', 'EILSEQ', 'EINVAL', 'EMLINK'];

export interface Copied {
  /** The SHA-256 of each file, by its name in the copy. */
  sums: Map<string, string>;
  /** What the copy lacks. */
  problems: string[];
  /** Whether the snapshot broke off, so that the copy can't stand in for the tree. */
  isCutShort: boolean;
  /** The names of the symbolic links that lead out of the copy. They are copied, but not what they lead to. */
  outwardLinks: string[];
}

/** Waits for the other end of a snapshot. However that fails, the error is a `BadSnapshot`. */
export async function fromTree<T>(ask: () => Promise<T>): Promise<T> {
  try {
    return await ask();
  } catch (error) {
    const reason = error instanceof AgentAway ? error.reason : error instanceof Error ? error.message : String(error);
    throw new BadSnapshot(shortened(reason));
  }
}

const shortened = (text: string) =>
  text.length > PROBLEM_LENGTH ? `${text.slice(0, PROBLEM_LENGTH / 2)}…${text.slice(-PROBLEM_LENGTH / 2)}` : text;

/**
 * Writes the pieces of a snapshot into a new directory, and nowhere else, whatever they say. All that is wrong with
 * them comes back as problems. It throws only when the disk that it writes to fails.
 */
export async function writeSnapshot(pieces: AsyncIterable<unknown>, target: string): Promise<Copied> {
  mkdirSync(target, { recursive: true, mode: 0o700 });
  const copy = new Copy(target);
  const iterator = pieces[Symbol.asyncIterator]();
  try {
    await copy.fill(async () => {
      const { done, value } = await fromTree(() => iterator.next());
      if (done) throw new BadSnapshot('it ended too soon');
      return value;
    });
  } catch (error) {
    if (!(error instanceof BadSnapshot)) throw error;
    copy.isCutShort = true;
    copy.problems.push(`the copy was cut short, and lacks mail: ${error.message}`);
  } finally {
    // An end that has fallen silent would not answer this either.
    iterator.return?.().catch(() => {});
    copy.pool.remove();
  }
  copy.sync();
  return copy;
}

class Copy implements Copied {
  readonly sums = new Map<string, string>();
  readonly problems: string[] = [];
  readonly outwardLinks: string[] = [];
  isCutShort = false;
  readonly pool: FilePool;
  /** Only these are written into, so no name passes through a symbolic link. */
  readonly #directories = new Set(['.']);
  /** Directories that the disk would not take. What they hold is not named again. */
  readonly #refused = new Set<string>();
  readonly #names = new Set<string>();

  constructor(private readonly target: string) {
    this.pool = new FilePool(target);
  }

  async fill(next: () => Promise<unknown>): Promise<void> {
    for (;;) {
      const { data: piece, error } = pieceSchema.safeParse(await next());
      if (!piece) throw new BadSnapshot(`a piece of it is malformed (${shortened(error.issues[0]?.message ?? '')})`);
      if (piece.is === 'end') return;
      if (piece.is === 'problem') this.#note(piece.text);
      else if (piece.is === 'names') {
        await this.pool.sync();
        for (const named of piece.names) this.#add(named);
      } else {
        const bytes = await next();
        if (!(bytes instanceof Uint8Array) || bytes.length !== piece.parts.reduce((sum, { length }) => sum + length, 0))
          throw new BadSnapshot('its bytes are not those that it announced');
        let at = 0;
        for (const part of piece.parts) {
          this.pool.write(part, bytes.subarray(at, at + part.length));
          at += part.length;
        }
      }
    }
  }

  #note(problem: string): void {
    if (this.problems.length < MOST_PROBLEMS) this.problems.push(shortened(problem));
    else if (this.problems.length === MOST_PROBLEMS) this.problems.push('there are more problems than these');
  }

  #add(named: Named): void {
    const { name } = named;
    if (this.#refused.has(dirname(name))) return void this.#refused.add(name);
    if (!this.#directories.has(dirname(name)) || this.#names.has(name)) {
      throw new BadSnapshot(`${shortened(shownName(name))} is named twice, or lies in no directory`);
    }
    this.#names.add(name);
    try {
      this.#make(named, pathOf(this.target, name));
    } catch (error) {
      const code = errorCode(error) ?? '';
      if (!BAD_NAME.includes(code) && !(code === 'EPERM' && named.kind === 'link')) throw error;
      this.#refused.add(name);
      this.#note(`${shownName(name)} is left out, as the copy can't have its name (${code})`);
    }
  }

  #make(named: Named, path: Buffer): void {
    const { name } = named;
    if (named.kind === 'file') this.sums.set(name, this.pool.place(named.file, path));
    else if (named.kind === 'directory') {
      mkdirSync(path, 0o700);
      tolerate(['EPERM', 'ENOTSUP'], () => chmodSync(path, (named.mode & 0o777) | 0o700));
      this.#directories.add(name);
    } else {
      symlinkSync(Buffer.from(named.target, 'latin1'), path);
      const isOutward = isAbsolute(named.target) || `${join(dirname(name), named.target)}/`.startsWith('../');
      if (isOutward) this.outwardLinks.push(shownName(name));
    }
  }

  sync(): void {
    for (const name of this.#directories) syncDirectory(pathOf(this.target, name));
  }
}
