import { MailhouseError } from '../errors.ts';
import { checkSequenceName } from '../sequences/sequence-name.ts';
import { joinWords, type Rule, splitWords } from './rule-file.ts';

/** As the switches of rcvstore. No folder means the inbox. */
export interface StoreAction {
  kind: 'store';
  folder?: string;
  sequences?: string[];
  unseen?: boolean;
  create?: boolean;
  zero?: boolean;
}

/** What a rule can do without starting a program. The path of an archive is relative to the home directory. */
export type SafeAction =
  | StoreAction
  | { kind: 'archive'; path: string; format: 'mbox' | 'mmdf' }
  | { kind: 'redistribute'; addresses: string[] }
  | { kind: 'notify'; form?: string; format?: string }
  | { kind: 'discard' };

type RuleAction = Pick<Rule, 'action' | 'argument'>;

const PLAIN_ADDRESS = /^[\p{L}\p{N}_][\p{L}\p{N}_.+='-]*(?:@[\p{L}\p{N}.-]+)?$/u;
/** Text in which the shell does nothing but split words and take quotes off. */
const SHELL_PIECE = /'([^']*)'|"([^"$`\\]*)"|([^\s'"$`\\;&|<>()*?[\]{}~#!])|([ \t]+)/gy;

/** Undefined for a pipe to any other program, or one that needs a shell, a variable or a switch that we can't honour. */
export function safeAction(rule: RuleAction): SafeAction | undefined {
  const { action, argument } = rule;
  if (action === 'destroy') return { kind: 'discard' };
  if (action === 'folder') return { kind: 'store', folder: argument.replace(/^\+/, '') };
  if (action === 'file' || action === 'mmdf') {
    return { kind: 'archive', path: argument, format: action === 'file' ? 'mbox' : 'mmdf' };
  }
  const [program = '', ...words] = plainCommand(rule) ?? [];
  const name = program.slice(program.lastIndexOf('/') + 1);
  return READERS.get(name === 'mailhouse' ? (words.shift() ?? '') : name)?.(words);
}

/** The words of a pipe's command, if they depend on neither the shell nor the message. */
export function plainCommand({ action, argument }: RuleAction): string[] | undefined {
  if (argument.includes('$(')) return undefined;
  if (action === 'qpipe') return splitWords(argument);
  const words: (string | undefined)[] = [undefined];
  let length = 0;
  for (const [piece, single, double, plain, space] of argument.matchAll(SHELL_PIECE)) {
    words.push(space ? undefined : (words.pop() ?? '') + (single ?? double ?? plain));
    length += piece.length;
  }
  return length === argument.length ? words.filter((word) => word !== undefined) : undefined;
}

/** The one name that the word is, or is short for. */
function switchName(word: string, names: string): string | undefined {
  const matches = names.split(' ').filter((name) => `-${name}`.startsWith(word));
  return matches.length === 1 ? matches[0] : matches.find((name) => `-${name}` === word);
}

function readRcvstore(words: string[]): SafeAction | undefined {
  const action: StoreAction = { kind: 'store' };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const name = switchName(word, 'sequence unseen nounseen create nocreate zero nozero public nopublic');
    const flag = (['unseen', 'create', 'zero'] as const).find((each) => name?.endsWith(each));
    if (word.startsWith('+') && action.folder === undefined) action.folder = word.slice(1);
    else if (name === 'sequence' && words[0]) action.sequences = [...(action.sequences ?? []), ...words.splice(0, 1)];
    else if (flag) action[flag] = name === flag;
    else if (name !== 'public') return undefined;
  }
  return action;
}

function readRcvpack(words: string[]): SafeAction | undefined {
  const formats = words.filter((word) => word.startsWith('-')).map((word) => switchName(word, 'mbox mmdf'));
  const [path, ...others] = words.filter((word) => !word.startsWith('-'));
  if (!path || others.length > 0 || formats.includes(undefined)) return undefined;
  return { kind: 'archive', path, format: formats.at(-1) === 'mmdf' ? 'mmdf' : 'mbox' };
}

function readRcvdist(words: string[]): SafeAction | undefined {
  const addresses = words.flatMap((word) => word.split(/[ ,]+/)).filter(Boolean);
  const arePlain = addresses.length > 0 && addresses.every((address) => PLAIN_ADDRESS.test(address));
  return arePlain ? { kind: 'redistribute', addresses } : undefined;
}

function readRcvtty(words: string[]): SafeAction | undefined {
  let layout = {};
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const name = switchName(word, 'form format width biff bell nobell newline nonewline');
    const value = name === 'form' || name === 'format' || name === 'width' ? words.shift() : '';
    if (!name || value === undefined) return undefined;
    if (name.startsWith('form')) layout = { [name]: value };
  }
  return { kind: 'notify', ...layout };
}

const READERS = new Map([
  ['rcvstore', readRcvstore],
  ['rcvpack', readRcvpack],
  ['rcvdist', readRcvdist],
  ['rcvtty', readRcvtty],
]);

/**
 * How to write an action in a rule. slocal may run it later, unconfined, so this throws for whatever could do
 * more there than it says. The caller must still check that an archive, symbolic links resolved, is in the tree.
 */
export function ruleAction(action: SafeAction): RuleAction {
  switch (action.kind) {
    case 'discard':
      return { action: 'destroy', argument: '-' };
    case 'store':
      return storeRule(action);
    case 'archive':
      // Any other name could be that of a file that MH reads commands from, such as mhn.defaults.
      if (!/^[^~].*\.(?:mbox|mmdf)$/.test(action.path) || action.path.split('/').includes('..')) {
        throw new MailhouseError('invalid', `an archive's name must end in .mbox or .mmdf and not contain ".."`);
      }
      return { action: action.format === 'mbox' ? 'file' : 'mmdf', argument: action.path };
    case 'redistribute': {
      const bad = action.addresses.length === 0 ? '' : action.addresses.find((each) => !PLAIN_ADDRESS.test(each));
      if (bad !== undefined) throw new MailhouseError('invalid', `${JSON.stringify(bad)} is not a plain address`);
      return command(['rcvdist', ...action.addresses]);
    }
    case 'notify': {
      const { form, format } = action;
      return command(['rcvtty', ...(format ? ['-format', format] : form ? ['-form', form] : [])]);
    }
  }
}

/** The same action with another folder or archive. A pipe keeps its program and its switches, and needs no shell. */
export function retargeted(rule: RuleAction, from: string, to: string): RuleAction {
  if (rule.action !== 'pipe' && rule.action !== 'qpipe') return { action: rule.action, argument: to };
  const swapped = new Map([
    [`+${from}`, `+${to}`],
    ...(safeAction(rule)?.kind === 'archive' ? [[from, to] as const] : []),
  ]);
  return command((plainCommand(rule) ?? []).map((word) => swapped.get(word) ?? word));
}

function storeRule({ folder, sequences = [], unseen, create, zero }: StoreAction): RuleAction {
  if (folder !== undefined && /^[+@]|(?:^|\/)(?:\.|\/|$)/.test(folder)) {
    throw new MailhouseError('invalid', `bad folder name ${JSON.stringify(folder)}`);
  }
  for (const name of sequences) checkSequenceName(name);
  const switches = [
    ...sequences.flatMap((name) => ['-sequence', name]),
    ...Object.entries({ '-nounseen': unseen === false, '-nocreate': create === false, '-zero': zero })
      .filter(([, isGiven]) => isGiven)
      .map(([name]) => name),
  ];
  if (folder !== undefined && switches.length === 0) return { action: 'folder', argument: folder };
  return command(['rcvstore', ...(folder === undefined ? [] : [`+${folder}`]), ...switches]);
}

function command(words: readonly string[]): RuleAction {
  const bad = words.find((word) => /["\\]|\$\(/.test(word));
  if (bad !== undefined) throw new MailhouseError('invalid', `${JSON.stringify(bad)} can't be written in a rule`);
  return { action: 'qpipe', argument: joinWords(words) };
}
