import { fileURLToPath } from 'node:url';

/** Files that come with the program. `src` and `dist` lie at the same depth, so these hold in both. */
export const installed = {
  migrations: fileURLToPath(new URL('../../../prisma/migrations', import.meta.url)),
  webApp: fileURLToPath(new URL('../../web/out', import.meta.url)),
  commandWorker: new URL('../dist/command-worker.js', import.meta.url),
  mailboxWorker: new URL('../dist/mailbox-worker.js', import.meta.url),
};
