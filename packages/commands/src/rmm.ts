import { changeFolder, readFolder } from '@mailhouse/store/folder-access';
import { inodeOf } from '@mailhouse/store/journal/journal-file';
import { removeFrom } from '@mailhouse/store/remove';
import { setPreviousSequence } from '@mailhouse/store/sequences';
import { hookProgram, runHook } from './filing/hooks.ts';
import { chooseRmmproc, removeWithRmmproc, rmmprocSwitch } from './filing/rmmproc.ts';
import { defineCommand } from './framework/command.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder, selectIn } from './framework/selection.ts';
import type { Session } from './framework/session.ts';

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
    const announced = !proc && hookProgram(session, 'del-hook') ? await announce(session, name, args.words) : undefined;
    const selection = await changeFolder(tree, name, async (folder) => {
      const numbers = announced?.() ?? selectIn(session, folder, args.words, 'cur');
      setPreviousSequence(tree, folder, numbers);
      if (!proc) await removeFrom(tree, folder, numbers, { unlink: args.switches.unlink });
      return { folder, numbers };
    });
    await session.setCurrentFolder(name);
    if (proc) await removeWithRmmproc(session, proc, selection);
  },
});

/** Runs `del-hook` while the messages can still be read. Gives a way to find those that have not moved since. */
async function announce(session: Session, name: string, specs: readonly string[]): Promise<() => number[]> {
  const folder = await readFolder(session.tree, name);
  const messages = selectIn(session, folder, specs, 'cur').map((number) => {
    const path = `${folder.path}/${number}`;
    return { number, path, inode: inodeOf(path) };
  });
  await runHook(
    session,
    'del-hook',
    messages.map(({ path }) => [path]),
  );
  return () => messages.filter(({ path, inode }) => inode === inodeOf(path)).map(({ number }) => number);
}
