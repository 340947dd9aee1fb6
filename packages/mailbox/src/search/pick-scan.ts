import { MailhouseError } from '@mailhouse/core/errors';
import type { Expression } from '@mailhouse/core/pick/expression';
import { matchingSteps } from '@mailhouse/core/pick/match';
import type { Steps } from '@mailhouse/core/steps';
import { type Contents, passOverUnreadable } from '../index/contents.ts';
import type { LiveIndex } from '../index/live-index.ts';
import { parseInSlices } from '../reading/parse-guard.ts';

const SLICE_MS = 15;
/** A request does this much, and the client asks again. So a search that nobody waits for costs nothing. */
const REQUEST_MS = 250;
/** Matching is linear, but a long pattern times a huge message would still keep the mailbox's other calls waiting. */
const MESSAGE_MS = 3000;

/** The pauses don't count, as they are other mailboxes' time. */
function* withinDeadline(steps: Steps<boolean>, name: string): Steps<boolean> {
  for (let spent = 0; spent < MESSAGE_MS; yield) {
    const start = performance.now();
    const step = steps.next();
    if (step.done) return step.value;
    spent += performance.now() - start;
  }
  throw new MailhouseError('limit', `The pattern takes more than ${MESSAGE_MS / 1000} seconds on ${name}.`);
}

/** One search in pick's syntax, which reads the files, and what it has found so far. */
export class PickScan {
  /** By content. */
  readonly verdicts = new Map<number, boolean>();

  constructor(private readonly expression: Expression) {}

  async advance(index: LiveIndex, candidates: readonly number[]): Promise<void> {
    const left = candidates.filter((id) => !this.verdicts.has(id)).reverse();
    for (const end = performance.now() + REQUEST_MS; left.length > 0 && performance.now() < end; ) {
      await index.use(async ({ contents }) => {
        const deadline = performance.now() + SLICE_MS;
        for (let id = left.pop(); id !== undefined; id = performance.now() < deadline ? left.pop() : undefined) {
          this.verdicts.set(id, await this.#matches(contents, id));
        }
      });
    }
  }

  async #matches(contents: Contents, id: number): Promise<boolean> {
    const opened = contents.open(id);
    if (!opened) return false;
    const { file, message } = opened;
    const steps = withinDeadline(
      matchingSteps(this.expression, file, () => {}),
      `message ${message.number} of ${message.folder}`,
    );
    const verdict = await parseInSlices(file.stats, steps)
      .catch(passOverUnreadable)
      .finally(() => file.close());
    return verdict === true;
  }
}
