import { existsSync } from 'node:fs';
import { dateAt, MONTHS, WEEKDAYS } from '@mailhouse/core/date/mail-date';
import { lockMethod } from '@mailhouse/store/locking/lock';
import { appendToMaildrop } from '@mailhouse/store/maildrop/append';
import { packedMessage } from '@mailhouse/store/maildrop/pack';
import type { MaildropFormat } from '@mailhouse/store/maildrop/split';
import { openMessage } from '@mailhouse/store/message-file';
import { protection } from '@mailhouse/store/tree';
import { defineCommand } from './framework/command.ts';
import type { Host } from './framework/host.ts';
import { transportSettings } from './framework/nmh-installation.ts';
import { recordSelection, type Selection, selectMessages } from './framework/selection.ts';
import type { Session } from './framework/session.ts';

/** The local time as ctime(3) writes it. */
function ctime(host: Host): string {
  const now = host.now();
  const { weekday = 0, month, day, hour, minute, second, year } = dateAt(now, host.zoneMinutes(now));
  const time = [hour, minute, second].map((value) => String(value).padStart(2, '0')).join(':');
  return `${WEEKDAYS[weekday]?.slice(0, 3)} ${MONTHS[month]?.slice(0, 3)} ${String(day).padStart(2)} ${time} ${year}`;
}

function* packedMessages({ tree, host }: Session, { folder, numbers }: Selection, format: MaildropFormat) {
  const time = ctime(host);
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
