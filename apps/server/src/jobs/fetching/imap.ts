import { isIP } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import { repeatable } from '@mailhouse/core/posting/content';
import { withLineFeeds } from '@mailhouse/store/maildrop/line-changes';
import { ImapFlow } from 'imapflow';
import type { Listed, Reading, Remote } from './remote.ts';

/** Room for the rest of a response that carries the largest message. */
const FRAMING_BYTES = 1024 * 1024;

function explained(host: string, cause: unknown): MailhouseError {
  const { message, responseText, authenticationFailed, serverResponseCode, code } = Object(cause);
  const known = new Map([
    ['ECONNREFUSED', 'the connection was refused'],
    ['ERR_SSL_WRONG_VERSION_NUMBER', 'the port does not start with TLS'],
  ]);
  const reason = String(known.get(code) ?? responseText ?? message);
  const isRefused = authenticationFailed && serverResponseCode !== 'UNAVAILABLE';
  const text = `IMAP server ${host}: ${isRefused ? 'unable to log in: ' : ''}${reason.slice(0, 300)}`;
  return new MailhouseError(isRefused ? 'refused' : 'system', text, { cause });
}

/** Reads the inbox. With `watchSeconds` it stays, and looks again when IDLE tells it to or that time is up. */
export async function readImap(remote: Remote, reading: Reading, watchSeconds?: number): Promise<void> {
  const { host, address, port, security, user, password } = remote;
  const { signal, maxBytes, removes, take } = reading;
  signal.throwIfAborted();
  const client = new ImapFlow({
    host: address,
    port,
    servername: isIP(host) ? undefined : host,
    ...(security === 'tls' ? { secure: true } : { secure: false, doSTARTTLS: true }),
    auth: { user, pass: password },
    clientInfo: { name: 'Mailhouse' },
    logger: false,
    autoIdleDelay: 500,
    // Routers forget a connection that is silent for long.
    maxIdleTime: 4 * 60_000,
    connectionTimeout: 30_000,
    maxLineLength: FRAMING_BYTES,
    maxLiteralSize: maxBytes + FRAMING_BYTES,
    maxResponseSize: maxBytes + 2 * FRAMING_BYTES,
  });
  let failure: unknown;
  let hasNews = false;
  let wake = () => {};
  client.on('error', (error) => (failure ??= error));
  client.on('close', () => wake());
  client.on('exists', () => {
    hasNews = true;
    wake();
  });
  const close = () => client.close();
  signal.addEventListener('abort', close);

  /** The library answers some commands on a dead connection with nothing, as if the mailbox were empty. */
  const ask = async <T>(command: Promise<T>): Promise<T> => {
    const result = await command.catch((cause) => Promise.reject(explained(host, cause)));
    if (!client.usable) throw explained(host, failure ?? new Error('the connection was closed'));
    return result;
  };

  try {
    await ask(client.connect());
    const { uidValidity } = await ask(client.mailboxOpen('INBOX', { readOnly: !removes }));
    const listed = (uid: number, size = 0, flags?: Set<string>): Listed => ({
      id: `${uidValidity}:${uid}`,
      size,
      isSeen: flags?.has('\\Seen'),
      async read() {
        const found = await ask(client.fetchOne(String(uid), { source: true }, { uid: true }));
        const source = found ? found.source : undefined;
        return source && repeatable(() => withLineFeeds([source])[Symbol.iterator]());
      },
      async remove() {
        if (await ask(client.messageDelete(String(uid), { uid: true }))) return;
        throw explained(host, new Error('it would not remove a message that was fetched'));
      },
    });

    for (let last = 0, isAll = true; ; isAll = false) {
      hasNews = false;
      const isEmpty = !client.mailbox || client.mailbox.exists === 0;
      const found = isEmpty
        ? []
        : await ask(client.fetchAll(`${last + 1}:*`, { size: true, flags: true }, { uid: true }));
      // A range that ends in * always has the last message, however old.
      const fresh = found.filter(({ uid }) => uid > last).sort((a, b) => a.uid - b.uid);
      last = fresh.at(-1)?.uid ?? last;
      await take(
        fresh.map(({ uid, size, flags }) => listed(uid, size, flags)),
        isAll,
      );
      if (watchSeconds === undefined) return await client.logout();
      await new Promise<void>((resume) => {
        const timer = setTimeout(resume, hasNews || !client.usable ? 0 : watchSeconds * 1000);
        wake = () => resume(clearTimeout(timer));
      });
      await ask(client.noop());
    }
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}
