import { MailhouseError } from '@mailhouse/core/errors';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import { inFileOrder } from '@mailhouse/core/sequences/sequence-file';
import type { Folder } from '@mailhouse/store/folder';
import { changeFolder, readFolder } from '@mailhouse/store/folder-access';
import { addMessagesToSequence, deleteMessagesFromSequence } from '@mailhouse/store/sequence-change';
import { defineCommand } from './framework/command.ts';
import { chosenFolder } from './framework/folder-names.ts';
import { existingFolder, selectIn } from './framework/selection.ts';

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    add: { help: 'Add the messages to the sequences. This is the default with -sequence.' },
    delete: { help: 'Take the messages out of the sequences.' },
    list: { help: 'List the sequences. This is the default without -sequence.' },
    sequence: { argument: 'name', help: 'A sequence to change or list. It may be repeated.' },
    public: { negatable: true, help: 'Keep the sequences in the folder, not in the context.' },
    zero: { negatable: true, help: 'First empty the sequences (with -add) or fill them (with -delete).' },
    empty: { negatable: true, help: 'List empty sequences too. This is the default.' },
    range: { negatable: true, help: 'List runs of numbers as ranges. This is the default.' },
  },
  async run(session, args) {
    const names = args.all('sequence');
    const action = args.lastOf('add', 'delete', 'list') ?? (names.length > 0 ? 'add' : 'list');
    if (action !== 'list' && names.length === 0) {
      throw new MailhouseError('invalid', `-${action} requires at least one -sequence argument`);
    }
    const name = existingFolder(session, chosenFolder(session, args));
    const { empty = true, range = true, zero, public: isPublic } = args.switches;

    if (action === 'list') {
      const folder = await readFolder(session.tree, name);
      const selected = selectIn(session, folder, args.words, 'all');
      for (const sequence of names.length > 0 ? names : inFileOrder(folder.sequences).map(([each]) => each)) {
        const members = membersAmong(folder, sequence, selected);
        const label = sequence !== 'cur' && folder.privateSequences.has(sequence) ? `${sequence} (private)` : sequence;
        if (empty || members.length > 0)
          session.print(`${label}: ${range ? formatRanges(members) : members.join(' ')}`);
      }
    } else {
      await changeFolder(session.tree, name, (folder) => {
        const numbers = selectIn(session, folder, args.words, 'cur');
        const change = action === 'add' ? addMessagesToSequence : deleteMessagesFromSequence;
        for (const sequence of names) change(folder, sequence, numbers, { zero, isPublic });
      });
    }
    await session.setCurrentFolder(name);
  },
});

/** `cur` is listed whatever is selected. */
function membersAmong({ sequences }: Folder, sequence: string, selected: readonly number[]): number[] {
  const members = sequences.get(sequence) ?? new Set();
  return sequence === 'cur' ? [...members] : selected.filter((number) => members.has(number));
}
