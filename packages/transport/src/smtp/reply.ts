import { type Connection, ConnectionFailure } from '../connection.ts';

export interface Reply {
  code: number;
  /** All of its lines, the codes included. */
  text: string;
}

/** RFC 5321 section 4.2. A hyphen after the code means that another line follows. */
const REPLY_LINE = /^([2-5]\d\d)(-| |$)/;
/** Keeps a server that never ends its reply from filling the memory. */
const MOST_LINES = 500;

/** Throws a ConnectionFailure for anything but a whole reply, so that nothing else is ever taken for a verdict. */
export async function readReply(connection: Connection): Promise<Reply> {
  const lines: string[] = [];
  for (let count = 0; count < MOST_LINES; count++) {
    const line = await connection.readReplyLine();
    if (line === '') continue;
    const [, code, mark] = REPLY_LINE.exec(line) ?? [];
    if (!code) throw connection.failure(`the server's reply is not SMTP: ${line.slice(0, 200)}`);
    lines.push(line);
    // The codes should all be the same. Where they are not, the last is the server's decision.
    if (mark !== '-') return { code: Number(code), text: lines.join('\n') };
  }
  throw connection.failure("the server's reply is too long");
}

/**
 * Throws a ConnectionFailure if the connection has ended, or if the server has spoken unasked, as one does that shuts
 * down or has had enough of a message. Its words would otherwise be taken for the reply to the next command.
 */
export function expectSilence(connection: Connection): void {
  const line = connection.takeInterruption();
  if (line !== undefined) {
    connection.close();
    const code = REPLY_LINE.exec(line)?.[1];
    throw new ConnectionFailure(`the server broke off: ${line}`, code ? Number(code) : undefined);
  }
  if (connection.isLost) throw connection.failure();
}

/** Each keyword of a reply to EHLO with its parameters, in upper case (RFC 5321 section 4.1.1.1). */
export function extensionsIn({ text }: Reply): Map<string, string[]> {
  const extensions = new Map<string, string[]>();
  for (const line of text.toUpperCase().split('\n').slice(1)) {
    // Old servers write "AUTH=LOGIN", beside or in place of "AUTH LOGIN".
    const [keyword, ...parameters] = line.slice('250-'.length).match(/[^ =]+/g) ?? [];
    if (keyword) extensions.set(keyword, (extensions.get(keyword) ?? []).concat(parameters));
  }
  return extensions;
}
