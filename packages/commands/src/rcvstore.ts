import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { checkSequenceName, isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { prepareFolder, storeMessage } from '@mailhouse/store/delivery/store-message';
import { messagePath } from '@mailhouse/store/message-file';
import { runHook } from './filing/hooks.ts';
import { defineCommand } from './framework/command.ts';
import { givenFolder } from './framework/folder-names.ts';

export default defineCommand({
  usage: '[+folder] [switches]',
  switches: {
    create: { negatable: true, help: 'Make the folder if it is missing (the default).' },
    unseen: { negatable: true, help: "Add the message to the profile's Unseen-Sequence (the default)." },
    public: { negatable: true, help: 'Make the sequences public.' },
    zero: { negatable: true, help: 'Empty the sequences first.' },
    sequence: { argument: 'name', help: 'Add the message to this sequence too.' },
  },
  isDelivery: true,
  async run(session, args) {
    const { tree, host } = session;
    if (args.words.length > 0) throw new MailhouseError('invalid', `usage: ${session.name} [+folder] [switches]`);
    const { create = true, unseen, zero, public: isPublic } = args.switches;
    const folder = givenFolder(session, args) ?? session.inbox;
    prepareFolder(tree, folder, create);
    const message = bytesSource(host.readInput());
    if (message.size === 0) return session.warn('empty file');
    const sequences = args.all('sequence').filter((name) => name === 'cur' || isSequenceName(name));
    const { number } = await storeMessage(tree, message, { folder, sequences, unseen, zero, isPublic });
    await runHook(session, 'add-hook', [[messagePath(tree, folder, number)]]);
    // Only now: a slip in a sequence's name must not cost the message.
    for (const name of args.all('sequence')) checkSequenceName(name);
  },
});
