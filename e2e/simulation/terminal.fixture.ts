import { readdirSync, readFileSync } from 'node:fs';
import { parseRanges } from '@mailhouse/core/sequences/ranges';
import { addMessage } from '@mailhouse/store/add-message';
import { annotateMessage } from '@mailhouse/store/annotate';
import { changeFolder } from '@mailhouse/store/folder-access';
import { listFolders, listMessages } from '@mailhouse/store/folders';
import { renumberMessages } from '@mailhouse/store/journal/renumber';
import { packFolder } from '@mailhouse/store/pack';
import { refileMessages } from '@mailhouse/store/refile';
import { removeMessages } from '@mailhouse/store/remove';
import { changeSequences } from '@mailhouse/store/sequences';
import { openTree } from '@mailhouse/store/tree';
import { letter, type MailTree } from '../server/site.fixture.ts';
import type { Dice } from './dice.fixture.ts';

export interface Filed {
  folder: string;
  number: number;
  subject: string;
  sequences: string[];
}

const WHOLE = /^Subject: (.*)\n[\s\S]*\nAll about (?:\1|twins)\.\n$/m;

/** All have one digest, as that takes the last Subject. A row shows the first. */
export const twin = (subject: string) => `Subject: ${subject}\n${letter('twins')}`;

/** The tree as plain file reading finds it. */
export function census(tree: MailTree) {
  const folders: string[] = [];
  const messages: Filed[] = [];
  const visit = (folder: string) => {
    const entries = readdirSync(tree.path(folder), { withFileTypes: true });
    const hasSequences = entries.some(({ name }) => name === '.mh_sequences');
    const lines = hasSequences ? [...tree.read(`${folder}/.mh_sequences`).matchAll(/^(?!cur)(\w+): (.*)/gm)] : [];
    for (const entry of entries) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      const number = Number(entry.name);
      if (entry.isDirectory()) {
        folders.push(path);
        visit(path);
      } else if (number) {
        const [, subject] = WHOLE.exec(readFileSync(tree.path(path), 'latin1'));
        const sequences = lines.filter(([, , ranges]) => parseRanges(ranges).includes(number)).map(([, name]) => name);
        messages.push({ folder, number, subject, sequences: sequences.sort() });
      }
    }
  };
  visit('');
  return { folders: folders.sort(), messages };
}

/** Someone at the command line, and the mail that arrives. */
export class Terminal {
  readonly #tree;
  #delivered = 0;

  constructor(
    { profile, home }: MailTree,
    private readonly dice: Dice,
  ) {
    this.#tree = openTree(profile, { home, confined: false });
  }

  async act() {
    const { dice } = this;
    const tree = this.#tree;
    const folders = listFolders(tree);
    const folder = dice.pick(['inbox', dice.pick(folders)]);
    const numbers = listMessages(tree, folder);
    const number = dice.pick(numbers);
    const deliver = () => {
      const text = dice.pick([letter, twin])(`new${++this.#delivered}`);
      return addMessage(tree, folder, Buffer.from(text), { sequences: ['unseen'] });
    };
    if (number === undefined) return deliver();
    const reversed = new Map(numbers.map((each, at) => [each, numbers[numbers.length - 1 - at]]));
    const to = dice.pick(folders);
    return dice.weighted<Promise<unknown>>([
      [3, deliver],
      [2, () => removeMessages(tree, folder, [number])],
      [2, () => removeMessages(tree, folder, numbers.slice(-1), { unlink: true }).then(deliver)],
      [2, () => changeFolder(tree, folder, (locked) => packFolder(tree, locked))],
      [2, () => changeFolder(tree, folder, (locked) => renumberMessages(tree, locked, reversed))],
      [2, async () => to !== folder && refileMessages(tree, folder, [number], [to])],
      [1, () => changeSequences(tree, folder, (sequences) => void sequences.set('flagged', new Set([number])))],
      [1, () => annotateMessage(tree, folder, number, { field: 'Replied', lines: ['someone'] })],
    ]);
  }
}
