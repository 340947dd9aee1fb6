import type { Host } from '../framework/host.ts';
import type { SwitchTable } from '../framework/switches.ts';

export const progressSwitch = {
  progress: { negatable: true, help: 'Show progress on standard error (the default on a terminal).' },
} as const satisfies SwitchTable;

/** A line on standard error that is written over, once a second at most. */
export function progressLine(host: Host, isWanted = host.isTerminal('error')) {
  let shownAt: number | undefined;
  let width = 0;
  return {
    show(text: string): void {
      if (!isWanted || shownAt === host.now()) return;
      shownAt = host.now();
      host.writeError(`\r${text.padEnd(width)}`);
      width = text.length;
    },
    clear(): void {
      if (width > 0) host.writeError(`\r${' '.repeat(width)}\r`);
    },
  };
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
