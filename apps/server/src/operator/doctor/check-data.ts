import { constants, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkSpace, type Findings, failure, isDenied, some } from '@mailhouse/mailbox/health/finding';
import { KEY_FILE } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';

const { R_OK, W_OK, X_OK } = constants;

export function* checkData({ data, cache, maxMessageBytes }: Settings): Findings {
  const inside = isDenied(data, R_OK | X_OK) ? [] : readdirSync(data).filter((name) => name !== 'lost+found');
  const paths = [...new Set([data, cache]), ...inside.map((name) => join(data, name))];
  const denied = paths.filter((path) => isDenied(path, R_OK | (path.endsWith(KEY_FILE) ? 0 : W_OK)));
  if (denied.length > 0) {
    yield failure(
      `this user can't read and write ${some(denied)}`,
      "Give them to the server's user, with chown and chmod.",
    );
  }
  const modeOf = (path: string) => statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  const secrets = inside.filter((name) => name === KEY_FILE || name.startsWith('mailhouse.db'));
  const open = modeOf(data) & 0o001 ? secrets.filter((name) => modeOf(join(data, name)) & 0o004) : [];
  if (open.length > 0 || modeOf(data) & 0o002) {
    const what = open.length > 0 ? `read ${some(open)}` : 'write there';
    yield failure(`every user of this machine can ${what}`, `Run: chmod 700 ${data}`);
  }
  yield* checkSpace(data, maxMessageBytes);
}
