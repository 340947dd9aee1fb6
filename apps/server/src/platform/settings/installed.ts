import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The server's own directory. This file runs from deep in `src` under test, and from `dist` otherwise. */
function serverDirectory(from: URL): URL {
  return existsSync(new URL('../../prisma/migrations', from)) || from.pathname === '/'
    ? from
    : serverDirectory(new URL('..', from));
}

const server = serverDirectory(new URL('..', import.meta.url));

/** Files that come with the program. */
export const installed = {
  migrations: fileURLToPath(new URL('../../prisma/migrations', server)),
  webApp: fileURLToPath(new URL('../web/out', server)),
  mailboxWorker: new URL('dist/mailbox-worker.js', server),
};
