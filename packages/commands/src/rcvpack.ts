import { MailhouseError } from '@mailhouse/core/errors';
import { protection } from '@mailhouse/store/tree';
import { defineCommand } from './framework/command.ts';
import { appendMessage } from './receiving/spool.ts';

export default defineCommand({
  usage: '[switches] file',
  switches: {
    mbox: { help: 'Start the message with a "From " line (the default).' },
    mmdf: { help: 'Put a line of four Control-As before and after the message.' },
  },
  isDelivery: true,
  async run({ host, tree, name }, args) {
    const [file, ...others] = args.operands;
    if (file === undefined) throw new MailhouseError('invalid', `${name} [switches] file`);
    if (others.length > 0) throw new MailhouseError('invalid', 'only one file at a time!');
    const format = args.lastOf('mbox', 'mmdf') ?? 'mbox';
    await appendMessage(host, host.resolvePath(file), host.readInput(), format, protection(tree, 'Msg-Protect'));
  },
});
