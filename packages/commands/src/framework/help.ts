import type { Command } from './command.ts';
import { type Switch, withStandardSwitches } from './switches.ts';

export const VERSION = '0.1.0';
/** Front ends such as MH-E look for "nmh-" and a number to learn which commands and switches they can use. */
export const VERSION_NAME = `nmh-1.8 (Mailhouse ${VERSION})`;

/** The text of `-help`, laid out as nmh does. `defaults` is the command's profile entry. */
export function helpText(name: string, command: Command, defaults: string | undefined): string {
  const lines = Object.entries(withStandardSwitches(command.switches))
    .filter(([, { hidden }]) => !hidden)
    .flatMap(([switchName, definition]) => helpLines(switchName, definition));
  const profile = defaults ? `\nProfile: ${defaults}\n` : '';
  return `Usage: ${name} ${command.usage}\n  switches are:\n${lines.map((line) => `  -${line}\n`).join('')}${profile}`;
}

function helpLines(name: string, { argument, negatable, shortest }: Switch): string[] {
  const abbreviated = (prefix: string) =>
    shortest ? `(${prefix}${name.slice(0, shortest)})${name.slice(shortest)}` : prefix + name;
  if (argument === undefined) return [abbreviated(negatable ? '[no]' : '')];
  const line = `${abbreviated('')} ${argument}`.trimEnd();
  return negatable ? [line, abbreviated('no')] : [line];
}
