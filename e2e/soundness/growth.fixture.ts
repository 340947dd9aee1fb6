/** Above this many milliseconds at the first size, work is looked at closely. */
const QUICK_MS = 20;
const FIRST_LENGTH = 16_000;
const FACTOR = 8;

/** Processor time, which unlike the clock's does not grow while other programs have the processor. */
function cost(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/**
 * Whether `read` takes much more than linear time on texts that `textOf` makes in any length. Eight times the length
 * costs about 8 times as much if it is linear, and 64 times if it is quadratic. To be judged slow, it has to pass 30
 * three times running, so that a garbage collection or a compilation decides nothing.
 */
export function growsTooFast(read: (text: string) => void, textOf: (length: number) => string): boolean {
  const costAt = (length: number) => {
    const text = textOf(length);
    return cost(() => read(text));
  };
  if (costAt(FIRST_LENGTH) < QUICK_MS) return false;
  const small = Math.min(...[1, 2, 3].map(() => costAt((2 * FIRST_LENGTH) / FACTOR)));
  return [1, 2, 3].every(() => costAt(2 * FIRST_LENGTH) > Math.max(30 * small, 3 * QUICK_MS));
}
