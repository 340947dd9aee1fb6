import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Findings, failure, warning } from '@mailhouse/mailbox/health/finding';
import type { Database } from '../../platform/database/open-database.ts';
import { KEY_FILE, Secret } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';

const LATE_MINUTES = 15;

export async function* checkDatabase(database: Database, settings: Settings): Findings {
  if (!settings.databaseUrl) {
    const verdicts = await database.$queryRaw<{ quick_check: string }[]>`PRAGMA quick_check(1)`;
    const verdict = verdicts[0]?.quick_check ?? '';
    if (verdict !== 'ok') return yield failure(`it is damaged: ${verdict.replaceAll('\n', ' ')}`, 'Restore a backup.');
  }
  if ((await database.account.count({ where: { isAdmin: true, isDisabled: false } })) === 0) {
    yield warning(
      'no account is an admin',
      'Use "mailhouse user set ADDRESS --role admin", or "user add ADDRESS --admin".',
    );
  }
  yield* checkKey(database, settings);

  const dueAt = { lt: new Date(Date.now() - LATE_MINUTES * 60_000) };
  const late = await database.outboxEntry.count({ where: { state: 'waiting', dueAt, sender: { isDisabled: false } } });
  if (late > 0) {
    yield warning(`the outbox has mail that was due over ${LATE_MINUTES} minutes ago (${late})`, 'Start the server.');
  }
}

async function* checkKey(database: Database, { data }: Settings): Findings {
  const sealed = [
    ...(await database.relay.findMany()).map(({ accountId, password }) => ({ text: password, owner: accountId })),
    ...(await database.fetchSource.findMany()).map(({ mailboxId, password }) => ({ text: password, owner: mailboxId })),
    ...(await database.account.findMany()).map(({ id, totpSecret }) => ({ text: totpSecret, owner: `totp ${id}` })),
  ];
  const path = join(data, KEY_FILE);
  // Asked for a key that is not there, it would make one.
  const secret = existsSync(path) ? new Secret(data) : undefined;
  const lost = sealed.filter(({ text, owner }) => text && secret?.tryDecrypt(text, owner) === undefined);
  if (lost.length === 0) return;
  yield failure(
    `${path} is ${secret ? 'not the key of' : 'missing, and needed for'} stored passwords and TOTP secrets (${lost.length})`,
    'Put the key back from a backup, or have their owners set them again.',
  );
}
