/** How long one piece of work may keep the thread from everybody else's. A request may wait for several slices. */
export const SLICE_MS = 4;

/** The long jobs of this thread. One goes on in each turn of the event loop, so many slow a request no more than one. */
const waiting: (() => void)[] = [];
let sliceEnd: number | undefined;
let isTurnAwaited = false;

function awaitTurn(): void {
  if (isTurnAwaited) return;
  isTurnAwaited = true;
  setImmediate(() => {
    isTurnAwaited = false;
    sliceEnd = undefined;
    waiting.shift()?.();
    if (waiting.length > 0) awaitTurn();
  });
}

/** Resolves once the event loop has had a turn, and each job that was waiting before has had a slice. */
export function nextSlice(): Promise<void> {
  sliceEnd = undefined;
  awaitTurn();
  return new Promise((resume) => waiting.push(resume));
}

/** For each step of a long loop: awaiting it lets other work in whenever the current slice is used up. */
export function giveWay(): Promise<void> | undefined {
  const now = performance.now();
  sliceEnd ??= now + SLICE_MS;
  awaitTurn();
  return now < sliceEnd ? undefined : nextSlice();
}
