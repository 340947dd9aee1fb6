import { SourceError } from '../errors.ts';
import { type Component, componentLines } from './components.ts';

export interface Profile {
  /** In file order, with repeats and `#:` comments. */
  readonly components: readonly Component[];
  /** The first component of that name, in any letter case. One with no value gives ''. */
  get(name: string): string | undefined;
}

export function profileOf(components: readonly Component[]): Profile {
  const values = new Map(components.toReversed().map(({ name, value }) => [name.toLowerCase(), value]));
  return { components, get: (name) => values.get(name.toLowerCase()) };
}

/** Reads a profile, or a file of the same syntax such as `mhn.defaults`. `file` is for error messages. */
export function parseProfile(text: string, file: string): Profile {
  const components: Component[] = [];
  for (const { line, text: written, component } of componentLines(text.trimEnd())) {
    if (component) components.push(component);
    else if (written.trim()) throw new SourceError({ file, line }, whyNoComponent(written));
    else if (text.trim()) throw new SourceError({ file, line }, 'no blank lines are permitted');
  }
  return profileOf(components);
}

function whyNoComponent(text: string): string {
  if (text.startsWith('#')) return 'a comment must start with "#:"';
  if (/^\s/.test(text)) return 'an indented line continues the component above it, and there is none';
  return `expected "name: value", found ${JSON.stringify(text.slice(0, 60))}`;
}

/** The words of a value. MH has no quoting. */
export function wordsOf(value: string | undefined): string[] {
  return value?.match(/[^ \t\r\n]+/g) ?? [];
}
