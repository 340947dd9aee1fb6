import { type Fault, faultOf } from '@mailhouse/mailbox/wire/fault';
import { pino } from 'pino';

/** All that can be logged. No field takes free text, which is how mail and secrets stay out. */
interface Events {
  started: { origin: string };
  stopping: Record<string, never>;
  'database-lost': Record<string, never>;
  'database-back': Record<string, never>;
  request: Request;
  'request-failed': Request;
  received: { account: string; bytes: number };
  'send-attempted': { account: string; state: string; recipients: number; attempt: number };
  'unknown-setting': { variable: string };
  'link-not-mailed': { kind: string };
  'push-failed': { account: string; status?: number; fault?: Fault };
  'agent-away': { mailbox: string };
  'agent-back': { mailbox: string };
  'agent-refused': { user?: number };
  'worker-died': { isBlamedOnMessage: boolean; fault: Fault };
  fault: { account?: string; fault: Fault };
}

interface Request {
  method: string;
  /** The route's pattern or the procedure's name, and never the address that was asked for. */
  route: string;
  status: number;
  ms: number;
  source: string;
}

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
type Level = (typeof LOG_LEVELS)[number];

const LEVELS: Record<keyof Events, Level> = {
  request: 'debug',
  started: 'info',
  stopping: 'info',
  received: 'info',
  'send-attempted': 'info',
  'request-failed': 'warn',
  'unknown-setting': 'warn',
  'link-not-mailed': 'warn',
  'push-failed': 'warn',
  'database-back': 'info',
  'database-lost': 'error',
  'agent-away': 'warn',
  'agent-back': 'info',
  'agent-refused': 'warn',
  'worker-died': 'error',
  fault: 'error',
};

// A log on a full disk must not take the server with it.
process.stderr.on('error', () => {});

// Until a server sets its level, as in a command or a worker thread, only trouble is told.
const logger = pino(
  {
    level: 'warn',
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  },
  process.stderr,
);

/** How often each event has happened in this thread, whatever the level. */
export const eventCounts = new Map(Object.keys(LEVELS).map((event) => [event, 0]));

export function setLogLevel(level: Level): void {
  logger.level = level;
}

export function log<E extends keyof Events>(event: E, fields: Events[E]): void {
  eventCounts.set(event, (eventCounts.get(event) ?? 0) + 1);
  const line: object = { event, ...fields };
  logger[LEVELS[event]](line);
}

export function logFault(error: unknown, account?: string): void {
  log('fault', { account, fault: faultOf(error) });
}
