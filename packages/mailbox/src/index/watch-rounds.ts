import { giveWay } from '@mailhouse/store/slices';

const ROUND_MS = 500;

/**
 * How many directories of each kind a thread looks at in one round, taking turns. So the cost of idling has a bound,
 * however many folders are open.
 */
const PER_ROUND = {
  /** Those that someone is likely to be looking at, and that report no events. Each tree's root is one too. */
  favoured: 100,
  /** The others that report no events. */
  silent: 100,
  /** Those that do. This is only for what no event tells, such as a disk mounted over one. */
  reporting: 20,
};

export type Round = keyof typeof PER_ROUND;

/**
 * All of a thread's watches share one queue in the kernel, which holds 16,384 events by default. Node says nothing when
 * it overflows, but reads it whole in one turn of the event loop, so a burst of this size casts doubt on all of them.
 */
const SUSPECT_BURST = 4096;

interface Watch {
  /** Compares the directory's stamp, and reports if it has moved. */
  check(): void;
  /** Events may have been lost. */
  distrust(): void;
}

const rounds: Record<Round, Set<Watch>> = { favoured: new Set(), silent: new Set(), reporting: new Set() };
let timer: NodeJS.Timeout | undefined;
let burst = 0;

/** Moves a watch to a round, or out of all. */
export function enrol(watch: Watch, round: Round | undefined): void {
  if (round && rounds[round].has(watch)) return;
  for (const watches of Object.values(rounds)) watches.delete(watch);
  if (!round) return;
  rounds[round].add(watch);
  timer ??= setTimeout(makeRound, ROUND_MS).unref();
}

async function makeRound(): Promise<void> {
  for (const round of Object.keys(rounds) as Round[]) {
    const watches = rounds[round];
    let left = Math.min(PER_ROUND[round], watches.size);
    for (const watch of watches) {
      if (left-- === 0) break;
      watches.delete(watch);
      watches.add(watch);
      watch.check();
      const pause = giveWay();
      if (pause) await pause;
    }
  }
  timer = Object.values(rounds).some(({ size }) => size > 0) ? timer?.refresh() : undefined;
}

export function countEvent(): void {
  if (burst++ === 0) setImmediate(() => (burst = 0));
  if (burst !== SUSPECT_BURST) return;
  for (const watches of Object.values(rounds)) for (const watch of watches) watch.distrust();
}

/** Resolves once the events of everything that was done before the call have come in. */
export async function eventsSoFar(): Promise<void> {
  // The first may fire in this very turn, before the event loop has asked the kernel again.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}
