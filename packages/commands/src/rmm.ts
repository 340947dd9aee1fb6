import { changeFolder } from '@mailhouse/store/folder-access';
import { removeFrom } from '@mailhouse/store/remove';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { chooseRmmproc, removeWithRmmproc, rmmprocSwitch } from './filing/rmmproc.ts';
import { defineCommand } from './framework/command.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder, selectIn } from './framework/selection.ts';

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    unlink: { negatable: true, help: 'Really remove the files, instead of renaming each with a comma.' },
    rmmproc: rmmprocSwitch,
  },
  async run(session, args) {
    const { tree } = session;
    const name = existingFolder(session, chosenFolder(session, args));
    const proc = chooseRmmproc(session, args.switches.rmmproc);
    const selection = await changeFolder(tree, name, (folder) => {
      const numbers = selectIn(session, folder, args.words, 'cur');
      setPreviousSequence(tree, folder, numbers);
      if (!proc) removeFrom(tree, folder, numbers, { unlink: args.switches.unlink });
      return { folder, numbers };
    });
    await session.setCurrentFolder(name);
    if (proc) await removeWithRmmproc(session, proc, selection);
  },
});
