/** Work that may be long, and that pauses wherever its caller may let other work in. */
export type Steps<T> = Generator<void, T, void>;

/** Does it all at once, for a caller that nobody else waits for. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
