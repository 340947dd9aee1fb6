import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Link } from '@mailhouse/mailbox/wire/link';
import { errorCode } from '@mailhouse/store/system-error';
import { z } from 'zod';
import { AGENT_PROTOCOL, checkSocketPath, linkOver } from './socket-link.ts';
import { unixUsers } from './unix-users.ts';

const PING_MS = 5000;
/** An agent that is stopped or swapped out keeps its socket open, and says nothing. */
const MOST_MISSED_PINGS = 3;
const GREETING_MS = 5000;
/** Long enough for a wait on one of MH's locks. */
const PIECE_MS = 2 * 60_000;

/** The mailbox can't be used for now. `reason` is for an admin, and the message for the mailbox's members. */
export class AgentAway extends MailhouseError {
  constructor(readonly reason: string) {
    super(
      'system',
      "The mail can't be reached, because its agent (mailhouse agent) is not answering. Nothing is lost.",
    );
  }
}

export interface AgentConnection {
  socket: Socket;
  link: Link;
  /** The Unix user that the agent runs as. */
  uid: number;
  /** The agent's own word for where the mail is. */
  root: string;
}

const greetingSchema = z.object({ protocol: z.int(), root: z.string().max(4096) });
const newsSchema = z.object({ cursor: z.string().max(100).optional(), isRefused: z.boolean().optional() });

export function withDeadline<T>(call: Promise<T>, milliseconds: number): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new AgentAway(`the agent gave no answer in ${milliseconds / 1000} seconds`)),
      milliseconds,
    );
  });
  return Promise.race([call, late]).finally(() => clearTimeout(timer));
}

function whyUnreachable(path: string, code: string | undefined): string {
  if (code === 'EACCES') return `this user may not reach ${path}; put the socket in a directory that it can enter`;
  if (code === 'ENOENT' || code === 'ECONNREFUSED') return `no agent is listening at ${path}`;
  return `${path} can't be reached (${code})`;
}

function keepPinging(socket: Socket, link: Link): void {
  let missed = 0;
  const timer = setInterval(() => {
    if (missed > 0 && ++missed > MOST_MISSED_PINGS) socket.destroy();
    if (missed > 0 || link.isIdle) return;
    missed = 1;
    link.call('ping', []).then(
      () => (missed = 0),
      () => {},
    );
  }, PING_MS).unref();
  socket.on('close', () => clearInterval(timer));
}

/**
 * With `expectedUid`, nothing is said to a process of any other user, who may have taken the path while the agent
 * was away.
 */
export async function connectToAgent(
  path: string,
  expectedUid: number | undefined,
  changed: (cursor: string | undefined) => void,
): Promise<AgentConnection> {
  checkSocketPath(path);
  const users = await unixUsers();
  const socket = connect(path);
  try {
    await once(socket, 'connect').catch((error) =>
      Promise.reject(new AgentAway(whyUnreachable(path, errorCode(error)))),
    );
    const uid = users.peerOf(socket);
    if (uid === undefined || uid !== (expectedUid ?? uid)) {
      throw new AgentAway(`${path} is held by user ${uid}, and the mailbox is that of user ${expectedUid}`);
    }
    let reason = `the agent at ${path} hung up`;
    const heard = (news: unknown) => {
      const { cursor, isRefused } = newsSchema.parse(news);
      if (isRefused) reason = `the agent at ${path} serves another user; start it with --for ${process.geteuid?.()}`;
      else changed(cursor);
    };
    const link = linkOver(socket, { heard, isWary: true, pieceMs: PIECE_MS }, () => new AgentAway(reason));
    const greeting = greetingSchema.safeParse(await withDeadline(link.call('greet', []), GREETING_MS)).data;
    if (greeting?.protocol !== AGENT_PROTOCOL) {
      throw new AgentAway(`the agent at ${path} is of another release; restart it with the server's`);
    }
    keepPinging(socket, link);
    return { socket, link, uid, root: greeting.root };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
