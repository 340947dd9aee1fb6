import { MailhouseError } from '@mailhouse/core/errors';

export interface Switch {
  /** One sentence, for completion and the reference page. */
  help: string;
  /** The name of the word that follows the switch, such as 'columns' or '+folder'. */
  argument?: string;
  /** The word is optional, and is taken only if it matches. Without it the value is ''. */
  optional?: RegExp;
  /** The word may start with a dash. */
  anyText?: true;
  /** A second word follows, which may be any text. `all` gives both. */
  takesTwo?: true;
  /** There is a `-no` form, which takes no word and gives false. */
  negatable?: true;
  /** The length of the shortest abbreviation, where nmh shows one: 5 for `-(forma)t`. */
  shortest?: number;
  /** Left out of `-help`, completion and the reference page. */
  hidden?: true;
}

/**
 * By name, without the dash. A name that itself starts with a dash stands for any `--word`, as in `pick`.
 * A hidden entry named `*` takes each switch that matches no other, with the word as its value.
 */
export type SwitchTable = Record<string, Switch>;

type Value<S> = S extends { argument: string } ? (S extends { negatable: true } ? string | false : string) : boolean;

export interface GivenSwitch {
  /** The name in the table, or '-word' for `--word`. */
  name: string;
  value: string | boolean;
}

export interface Arguments<T extends SwitchTable> {
  /** The last value given for each switch. */
  switches: { [Name in keyof T]?: Value<T[Name]> };
  /** Every switch in order, the profile's first. */
  given: GivenSwitch[];
  /** The words that start with `+` or `@`, as typed. */
  folders: string[];
  /** The other words: message specs, file names. */
  words: string[];
  /** The folders and the other words together, in order. */
  operands: string[];
  /** For each operand, how many of `given` came before it. */
  switchesBefore: number[];
  /** The operands and the switches that `*` took, in order, for a command that passes them on. */
  unparsed: string[];
  /** Every word given to a switch since its last `-no` form. */
  all(name: keyof T & string): string[];
  /** The word of a switch that may not be repeated. `complaint` is the error if it is. */
  only(name: keyof T & string, complaint: string): string | undefined;
  /** Of switches that exclude one another, the one given last. */
  lastOf<Name extends keyof T & string>(...names: Name[]): Name | undefined;
}

const STANDARD_SWITCHES: SwitchTable = {
  version: { help: 'Print the version.' },
  help: { help: 'List the switches.' },
};

/** Adds `-version` and `-help`, at the end unless the table places them itself. */
export function withStandardSwitches(table: SwitchTable): SwitchTable {
  return { ...table, ...STANDARD_SWITCHES, ...table };
}

interface Spelling {
  spelling: string;
  name: string;
  definition: Switch;
  shortest: number;
}

/** Each way to write a switch in full, `-no` forms included. */
export function spellings(table: SwitchTable): Spelling[] {
  return Object.entries(table).flatMap(([name, definition]) => {
    const shortest = definition.shortest ?? 0;
    const plain = { spelling: name, name, definition, shortest };
    return definition.negatable
      ? [plain, { ...plain, spelling: `no${name}`, shortest: shortest && shortest + 2 }]
      : [plain];
  });
}

function findSwitch(known: readonly Spelling[], word: string): Spelling {
  const typed = word.slice(1);
  const anyName = /^-./.test(typed) && known.find(({ name }) => name.startsWith('-'));
  if (anyName) return { ...anyName, spelling: typed, name: typed };
  const matches = known.filter(
    ({ spelling, shortest }) => spelling.startsWith(typed) && typed.length >= (shortest || 1),
  );
  const match = matches.length === 1 ? matches[0] : matches.find(({ spelling }) => spelling === typed);
  if (match) return match;
  const anyOther = known.find(({ name }) => name === '*');
  if (matches.length === 0 && anyOther) return anyOther;
  if (matches.length === 0) throw new MailhouseError('invalid', `${word} unknown`);
  const choices = matches.map(({ spelling, name, definition: { argument } }) =>
    argument && spelling === name ? `${spelling} ${argument}` : spelling,
  );
  throw new MailhouseError('invalid', `${word} ambiguous.  It matches\n  -${choices.join('\n  -')}`);
}

/** Stops at `-help` or `-version`, so that what follows them is not an error. */
export function parseArguments<T extends SwitchTable>(table: T, argv: readonly string[]): Arguments<T> {
  const known = spellings(withStandardSwitches(table));
  const given: GivenSwitch[] = [];
  const operands: string[] = [];
  const switchesBefore: number[] = [];
  const unparsed: string[] = [];
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at] ?? '';
    if (!word.startsWith('-')) {
      operands.push(word);
      switchesBefore.push(given.length);
      unparsed.push(word);
      continue;
    }
    const { spelling, name, definition } = findSwitch(known, word);
    const next = argv[at + 1];
    if (name === '*') {
      given.push({ name, value: word });
      unparsed.push(word);
    } else if (spelling !== name || definition.argument === undefined) {
      given.push({ name, value: spelling === name });
    } else if (definition.optional && (next === undefined || !definition.optional.test(next))) {
      given.push({ name, value: '' });
    } else if (next === undefined || (/^-./.test(next) && !definition.anyText && !definition.optional)) {
      throw new MailhouseError('invalid', `missing argument to ${word}`);
    } else {
      const values = argv.slice(at + 1, at + (definition.takesTwo ? 3 : 2));
      if (definition.takesTwo && values.length < 2) {
        throw new MailhouseError('invalid', `missing second argument to ${word}`);
      }
      given.push(...values.map((value) => ({ name, value })));
      at += values.length;
    }
    if (name === 'help' || name === 'version') break;
  }
  const all = (wanted: string) => {
    const values = given.filter(({ name }) => name === wanted).map(({ value }) => value);
    return values.slice(values.lastIndexOf(false) + 1).map(String);
  };
  return {
    switches: Object.fromEntries(given.map(({ name, value }) => [name, value])) as Arguments<T>['switches'],
    given,
    folders: operands.filter((word) => /^[+@]/.test(word)),
    words: operands.filter((word) => !/^[+@]/.test(word)),
    operands,
    switchesBefore,
    unparsed,
    all,
    only(name, complaint) {
      const [value, ...more] = all(name);
      if (more.length > 0) throw new MailhouseError('invalid', complaint);
      return value;
    },
    lastOf: (...names) => given.flatMap(({ name }) => names.filter((each) => each === name)).at(-1),
  };
}
