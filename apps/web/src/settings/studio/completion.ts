import { formatFunctions } from '@mailhouse/core/format/compiler';
import { COMPONENTS, FUNCTIONS, MHL_VARIABLES } from './vocabulary.ts';

export interface Completion {
  /** As it is written, with its argument. */
  usage: string;
  help: string;
  /** What is still to be typed. */
  rest: string;
}

const ARGUMENTS = {
  none: '',
  number: ' n',
  text: ' text',
  expression: ' expr',
  component: '{comp}',
  date: '{date}',
  address: '{from}',
};

function functionUsage(name: string): string {
  return `(${name}${ARGUMENTS[formatFunctions.get(name)?.argument ?? 'none']})`;
}

/** For the word that ends at the caret. One that is whole comes first, for its help. */
export function completionsAt(before: string, isMhl: boolean): Completion[] {
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const [, opener, typed = ''] = /([({]|^|[,:])([\w-]*)$/.exec(line.slice(-200)) ?? [];
  const isVariable = isMhl && opener !== undefined && typed !== '' && !line.includes('"');
  const [words, usage] =
    opener === '(' && line.includes('%')
      ? [FUNCTIONS, functionUsage]
      : opener === '{' && line.includes('%')
        ? [COMPONENTS, (name: string) => `{${name}}`]
        : [isVariable ? MHL_VARIABLES : {}, (name: string) => name];
  return Object.entries<string>(words)
    .filter(([name]) => name.startsWith(typed))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, help]) => ({ usage: usage(name), help, rest: name.slice(typed.length) }));
}
