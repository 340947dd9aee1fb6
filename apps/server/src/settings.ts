import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';

const whole = (least: number, most: number) => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
};

const schema = z.object({
  HOME: z.string().default(homedir),
  MH: z.string().optional(),
  XDG_DATA_HOME: z.string().optional(),
  MAILHOUSE_DATA: z.string().optional(),
  MAILHOUSE_HOST: z.string().default('127.0.0.1'),
  MAILHOUSE_PORT: whole(0, 65_535).default(7025),
  MAILHOUSE_URL: z
    .url({ protocol: /^https?$/, error: 'must be an http:// or https:// address', abort: true })
    .refine((url) => new URL(url).pathname === '/', 'must have no path')
    .optional(),
  MAILHOUSE_SMTP_URL: z.url({ protocol: /^smtps?$/, error: 'must be an smtp:// or smtps:// address' }).optional(),
  MAILHOUSE_FETCH_SECONDS: whole(1, 86_400).default(300),
  MAILHOUSE_LMTP_HOST: z.string().default('127.0.0.1'),
  MAILHOUSE_LMTP_PORT: whole(0, 65_535).optional(),
  MAILHOUSE_MAX_MESSAGE_BYTES: whole(1024, 500 * 1024 * 1024).default(100 * 1024 * 1024),
  MAILHOUSE_COMMAND_SECONDS: whole(1, 3600).default(60),
  MAILHOUSE_RETRY_SECONDS: whole(1, 3600).default(60),
  MAILHOUSE_ALLOW_PRIVATE_HOSTS: z.stringbool({ error: 'must be true or false' }).default(false),
  MAILHOUSE_SIGN_IN_ATTEMPTS: whole(1, 10_000).default(10),
});

export function readSettings(environment: Record<string, string | undefined>) {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (!parsed.success) {
    throw new MailhouseError(
      'invalid',
      parsed.error.issues.map(({ path, message }) => `${String(path[0])} ${message}`).join('; '),
    );
  }
  const given = parsed.data;
  return {
    home: given.HOME,
    /** The profile that the terminal of the user who runs the server would read. */
    ownProfile: resolve(given.MH ?? join(given.HOME, '.mh_profile')),
    data: resolve(given.MAILHOUSE_DATA ?? join(given.XDG_DATA_HOME ?? join(given.HOME, '.local/share'), 'mailhouse')),
    host: given.MAILHOUSE_HOST,
    port: given.MAILHOUSE_PORT,
    origin: given.MAILHOUSE_URL && new URL(given.MAILHOUSE_URL).origin,
    smtpUrl: given.MAILHOUSE_SMTP_URL,
    fetchSeconds: given.MAILHOUSE_FETCH_SECONDS,
    lmtpHost: given.MAILHOUSE_LMTP_HOST,
    lmtpPort: given.MAILHOUSE_LMTP_PORT,
    maxMessageBytes: given.MAILHOUSE_MAX_MESSAGE_BYTES,
    commandSeconds: given.MAILHOUSE_COMMAND_SECONDS,
    retrySeconds: given.MAILHOUSE_RETRY_SECONDS,
    allowsPrivateHosts: given.MAILHOUSE_ALLOW_PRIVATE_HOSTS,
    signInAttempts: given.MAILHOUSE_SIGN_IN_ATTEMPTS,
  };
}

export type Settings = ReturnType<typeof readSettings>;

/** `port` is the one that the server got, which differs from the setting when that is 0. */
export function publicOrigin({ origin, host }: Settings, port: number): string {
  const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return origin ?? `http://${name}:${port}`;
}
