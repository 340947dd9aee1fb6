import { MailhouseError, SourceError, type SourcePosition } from '../errors.ts';

/** One line of an alias file (mh-alias(5)). */
export interface Alias {
  /** A closing `*` stands for any text. */
  name: string;
  /** Written with `;`: the name shows beside the addresses. */
  isVisible: boolean;
  /** As written. Each is an address or another alias. */
  members: string[];
}

export interface AliasText {
  /** What to call it in an error message. One file must always have the same. */
  file: string;
  text: string;
}

/** What an alias file may refer to. Either may throw a MailhouseError, which is reported with the line. */
export interface AliasSources {
  /** For `< file`. */
  readFile(name: string): AliasText;
  /** The login names for `= group`, `+ group` and `*`. */
  users(kind: '=' | '+' | '*', group: string): string[];
}

const LIST_ITEM = /(?:"(?:[^"\\]|\\.)*"|\([^()]*\)|<[^<>]*>|\\[\\"]|[^,\r\n])+/g;

/** The aliases of the files, in order. A file that is named twice is read once. */
export function parseAliases(files: readonly AliasText[], sources: AliasSources): Alias[] {
  const aliases: Alias[] = [];
  const read = new Set<string>();
  const readFile = ({ file, text }: AliasText, including: readonly string[]) => {
    if (including.includes(file)) {
      throw new MailhouseError('invalid', `alias files include one another: ${[...including, file].join(' -> ')}`);
    }
    if (read.has(file)) return;
    read.add(file);
    for (const { line, content } of logicalLines(text)) {
      atPosition({ file, line }, () => {
        if (content.startsWith('<')) readFile(sources.readFile(fileName(content)), [...including, file]);
        else aliases.push(parseAlias(content, sources));
      });
    }
  };
  for (const file of files) readFile(file, []);
  return aliases;
}

/** The lines that are no comment, each joined with those that continue it. */
export function* logicalLines(text: string): Generator<{ line: number; lastLine: number; content: string }> {
  let joined = '';
  let first = 1;
  for (const [index, line] of [...text.split(/\r\n?|\n/), ''].entries()) {
    joined += line.replace(/\\$/, '');
    if (line.endsWith('\\')) continue;
    const content = joined.trim();
    if (/^[^;:#]/.test(content)) yield { line: first, lastLine: index + 1, content };
    joined = '';
    first = index + 2;
  }
}

function atPosition(position: SourcePosition, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (error instanceof SourceError || !(error instanceof MailhouseError)) throw error;
    throw new SourceError(position, error.message);
  }
}

function fileName(reference: string): string {
  const name = reference.slice(1).trim();
  if (name === '') throw new MailhouseError('invalid', '"<" is not followed by the name of a file');
  return name;
}

function parseAlias(content: string, sources: AliasSources): Alias {
  const [, name, mark, group = ''] = /^([^:;]+)([:;])(.*)$/s.exec(content) ?? [];
  if (!name) throw new MailhouseError('invalid', `"${content}" is not of the form "alias: addresses"`);
  const members = membersOf(group.trim(), sources);
  if (members.length === 0) throw new MailhouseError('invalid', `the alias ${name.trim()} has no address`);
  return { name: name.trim(), isVisible: mark === ';', members };
}

function membersOf(group: string, sources: AliasSources): string[] {
  const [mark] = group;
  if (group === '*') return sources.users('*', '');
  if ((mark === '=' || mark === '+') && /^.\s*[\w.-]+$/.test(group)) return sources.users(mark, group.slice(1).trim());
  const isFile = mark === '<' && !group.includes('>');
  const list = isFile ? sources.readFile(fileName(group)).text : group;
  return (list.match(LIST_ITEM) ?? []).map((member) => member.trim()).filter((member) => member !== '');
}
