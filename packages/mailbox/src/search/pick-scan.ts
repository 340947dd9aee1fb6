import { createContext, Script } from 'node:vm';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Expression } from '@mailhouse/core/pick/expression';
import { matchesMessage } from '@mailhouse/core/pick/match';
import type { Contents } from '../index/contents.ts';
import type { LiveIndex } from '../index/live-index.ts';

const SLICE_MS = 15;
/** A request does this much, and the client asks again. So a search that nobody waits for costs nothing. */
const REQUEST_MS = 250;
/** Matching is linear, but a long pattern times a huge message would still hold up every mailbox. */
const MESSAGE_MS = 3000;
/** The size times the pattern's length from which a message is worth a watchdog thread. */
const WATCHED_WORK = 2_000_000;

const watched = { script: new Script('work()'), context: createContext() };

function withinDeadline(work: () => boolean, name: string): boolean {
  watched.context.work = work;
  try {
    return watched.script.runInContext(watched.context, { timeout: MESSAGE_MS }) === true;
  } catch (error) {
    if (Object(error).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new MailhouseError('limit', `The pattern takes more than ${MESSAGE_MS / 1000} seconds on ${name}.`);
  } finally {
    watched.context.work = undefined;
  }
}

/** One search in pick's syntax, which reads the files, and what it has found so far. */
export class PickScan {
  /** By content. */
  readonly verdicts = new Map<number, boolean>();

  constructor(
    private readonly expression: Expression,
    private readonly textLength: number,
  ) {}

  async advance(index: LiveIndex, candidates: readonly number[]): Promise<void> {
    const left = candidates.filter((id) => !this.verdicts.has(id)).reverse();
    for (const end = performance.now() + REQUEST_MS; left.length > 0 && performance.now() < end; ) {
      await index.use(({ contents }) => {
        const deadline = performance.now() + SLICE_MS;
        for (let id = left.pop(); id !== undefined; id = performance.now() < deadline ? left.pop() : undefined) {
          this.verdicts.set(id, this.#matches(contents, id));
        }
      });
      await new Promise(setImmediate);
    }
  }

  #matches(contents: Contents, id: number): boolean {
    const verdict = contents.read(id, (file, { folder, number }) => {
      const work = () => matchesMessage(this.expression, file, () => {});
      return file.size * this.textLength < WATCHED_WORK
        ? work()
        : withinDeadline(work, `message ${number} of ${folder}`);
    });
    return verdict === true;
  }
}
