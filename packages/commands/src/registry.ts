import type { Command } from './framework/command.ts';

export const GROUPS = ['Reading', 'Finding', 'Filing', 'Folders', 'Formats', 'Setting up'] as const;

interface RegisteredCommand {
  name: string;
  group: (typeof GROUPS)[number];
  summary: string;
  load(): Promise<Command>;
}

function entry(
  name: string,
  group: RegisteredCommand['group'],
  summary: string,
  load: () => Promise<{ default: Command }>,
): RegisteredCommand {
  return { name, group, summary, load: async () => (await load()).default };
}

/** Every MH command. Each is loaded only when it is run. */
export const registry: readonly RegisteredCommand[] = [
  entry('mhpath', 'Folders', 'Print the paths of folders and messages', () => import('./mhpath.ts')),
];

export function findCommand(name: string): RegisteredCommand | undefined {
  return registry.find((command) => command.name === name);
}
