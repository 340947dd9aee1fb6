import { readFolderName } from '../names/folder-spelling.ts';
import { caseless } from '../names/typed-names.ts';
import { isWithin } from '../sync/folder-name.ts';
import { TOKEN } from './operators.ts';
import { isPickSyntax, WORD } from './pick-syntax.ts';

interface Renaming {
  folder: string;
  to: string;
  /** Whether another folder has the old name in another case, and so is what a search in that case means. */
  hasNamesake: boolean;
}

const QUOTES = /["“”„]/g;
const written = (name: string) => (/[\s()'‘]|^(?:OR|AND|-.*)$/.test(name) ? `"${name}"` : name);

/** A search with a folder's new name wherever it had the old one. The rest stays as it was typed. */
export function withFolderRenamed(search: string, { folder, to, hasNamesake }: Renaming): string {
  const plain = (name: string) => (hasNamesake ? name : caseless(name)).replace(QUOTES, '');
  const oldNames = [folder, readFolderName(folder)].map(plain);
  const newName = (value: string) => {
    const name = value.replace(/^\+|\/$/g, '');
    if (!oldNames.some((old) => isWithin(plain(name), old))) return undefined;
    return [to.replace(QUOTES, ''), ...name.split('/').slice(folder.split('/').length)].join('/');
  };
  return isPickSyntax(search) ? inPickLine(search, newName) : inOperators(search, newName);
}

type NewName = (value: string) => string | undefined;

function inPickLine(search: string, newName: NewName): string {
  let isArgument = false;
  return search.replace(WORD, (whole, double?: string, single?: string) => {
    const word = double ?? single ?? whole;
    const name = !isArgument && word.startsWith('+') && newName(word);
    isArgument = !isArgument && /^-(?!(?:and|or|not|[lr]bra\w*)$)/.test(word);
    return name ? written(`+${name}`) : whole;
  });
}

function inOperators(search: string, newName: NewName): string {
  /** For each open bracket, the operator that holds inside it. */
  const outer: (string | undefined)[] = [];
  return search.replace(
    TOKEN,
    (whole, sign = '', own?: string, bracket?: string, quoted?: string, _?, word?: string) => {
      const operator = own?.toLowerCase() ?? outer.at(-1);
      if (bracket) outer.push(operator);
      else if (whole === ')') outer.pop();
      const value = /^(?:OR|AND)$/.test(whole) ? undefined : (quoted ?? word);
      const name = value && (operator === 'in' || operator === 'folder') && newName(value);
      return name ? `${sign}${own ? `${own}:` : ''}${written(name)}` : whole;
    },
  );
}
