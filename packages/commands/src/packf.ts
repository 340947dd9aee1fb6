import { existsSync } from 'node:fs';
import { formatCtime } from '@mailhouse/core/date/format-date';
import { lockMethod } from '@mailhouse/store/locking/lock';
import { appendToMaildrop } from '@mailhouse/store/maildrop/append';
import { packedMessage } from '@mailhouse/store/maildrop/pack';
import type { MaildropFormat } from '@mailhouse/store/maildrop/split';
import { openMessage } from '@mailhouse/store/message-file';
import { protection } from '@mailhouse/store/tree';
import { defineCommand } from './framework/command.ts';
import { transportSettings } from './framework/nmh-installation.ts';
import { recordSelection, type Selection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';

function* packedMessages({ tree, host }: Session, { folder, numbers }: Selection, format: MaildropFormat) {
  const time = formatCtime(host.now(), host.zoneMinutes(host.now()));
  for (const number of numbers) {
    const file = openMessage(tree, folder.name, number);
    try {
      yield* packedMessage(file, format, time);
    } finally {
      file.close();
    }
  }
}

export default defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    file: { argument: 'name', help: 'Add to this file instead of ./msgbox.' },
    mbox: { help: 'Start each message with a "From " line (the default).' },
    mmdf: { help: 'Put a line of four Control-As before and after each message.' },
  },
  async run(session, args) {
    const path = session.host.resolvePath(args.only('file', 'only one file at a time!') ?? 'msgbox');
    const selection = await selectMessages(session, args, 'all');
    if (!existsSync(path) && !session.confirm(`Create file "${path}"? `)) return 1;
    const format = args.lastOf('mbox', 'mmdf') ?? 'mbox';
    await appendToMaildrop(path, packedMessages(session, selection, format), {
      format,
      lockMethod: lockMethod(transportSettings(session).get('spoollocking')),
      mode: protection(session.tree, 'Msg-Protect'),
    });
    await recordSelection(session, selection, { cur: selection.numbers[0] });
    return 0;
  },
});
