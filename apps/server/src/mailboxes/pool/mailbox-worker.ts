// The thread that reads and changes mail, so that indexing never holds up a request.

import { parentPort } from 'node:worker_threads';
import { MailhouseError } from '@mailhouse/core/errors';
import { setLimits } from '@mailhouse/core/limits';
import { OpenMailboxes } from '@mailhouse/mailbox/opening/open-mailboxes';
import { faultOf } from '@mailhouse/mailbox/wire/fault';
import type { Report, Request } from '@mailhouse/mailbox/wire/thread-messages';
import { logFault } from '../../platform/log/log.ts';

const PROFILE_CHECK_MS = 500;

setLimits(process.env);

const report = (message: Report) => parentPort?.postMessage(message);
const mailboxes = new OpenMailboxes(
  (accountId, cursor, news) => report({ type: 'changed', accountId, cursor, news }),
  logFault,
);
setInterval(() => mailboxes.checkProfiles(), PROFILE_CHECK_MS);

parentPort?.on('message', async ({ id, mount, call }: Request) => {
  try {
    const value = await (call === 'close'
      ? mailboxes.close(mount.accountId)
      : mailboxes.use(mount, ({ [call.part]: part }) =>
          Reflect.apply(Reflect.get(part, call.method), part, call.args),
        ));
    report({ type: 'result', id, value });
  } catch (error) {
    const failure = {
      type: 'error',
      id,
      message: error instanceof Error ? error.message : '',
      fault: faultOf(error),
    } as const;
    if (error instanceof MailhouseError) report({ ...failure, kind: error.kind });
    else report(error instanceof Error && 'syscall' in error ? { ...failure, kind: 'system' } : failure);
  }
});
