import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { readFolder } from '@mailhouse/store/folder-access';
import { folderPath } from '@mailhouse/store/tree';
import { defineCommand } from './framework/command.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder } from './framework/selection.ts';

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {},
  async run(session, args) {
    const name = chosenFolder(session, args);
    if (args.words.length === 0) return session.print(folderPath(session.tree, name));
    const folder = await readFolder(session.tree, existingFolder(session, name));
    const numbers = expandSpecs(folder, args.words, { negation: session.setting('Sequence-Negation'), allowNew: true });
    for (const number of numbers) session.print(`${folder.path}/${number}`);
  },
});
