import { availableParallelism, homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { LIMIT_SETTINGS } from '@mailhouse/core/limits';
import { z } from 'zod';
import { LOG_LEVELS } from '../log/log.ts';

const whole = (least: number, most: number) => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
};

const accountVariables = {
  MAILHOUSE_FROM: z.string().regex(z.regexes.html5Email, 'must be an email address').optional(),
  MAILHOUSE_QUOTA_MB: whole(1, 1e9).optional(),
  MAILHOUSE_SEND_LIMIT: whole(0, 1e9).optional(),
  MAILHOUSE_SIGN_UP_DOMAINS: z
    .string()
    .transform((list): string[] => list.toLowerCase().match(/[^\s,]+/g) ?? [])
    .pipe(z.array(z.hostname('must be domains, with commas between them')))
    .default([]),
  MAILHOUSE_OIDC_ISSUER: z
    .url({ error: 'must be an https:// address', abort: true })
    .regex(/^https:|^http:\/\/(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?(?:\/|$)/, 'must be an https:// address')
    .optional(),
  MAILHOUSE_OIDC_CLIENT_ID: z.string().optional(),
  MAILHOUSE_OIDC_CLIENT_SECRET: z.string().optional(),
  MAILHOUSE_OIDC_NAME: z.string().default('single sign-on'),
};

const network = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]);

const monitoringAndProxyVariables = {
  MAILHOUSE_LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
  MAILHOUSE_METRICS_TOKEN: z
    .string()
    .regex(/^[!-~]{16,}$/, 'must be 16 or more ASCII characters, with no space')
    .optional(),
  MAILHOUSE_TRUSTED_PROXIES: z
    .string()
    .transform((list): string[] => list.match(/[^\s,]+/g) ?? [])
    .refine(
      (list) => list.every((each) => network.safeParse(each).success && !each.endsWith('/0')),
      'must be IP addresses or ranges such as 10.0.0.0/8, with commas between them',
    )
    .default([]),
};

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

const schema = z.object({
  HOME: z.string().default(homedir),
  MH: z.string().optional(),
  XDG_DATA_HOME: z.string().optional(),
  XDG_CACHE_HOME: z.string().optional(),
  MAILHOUSE_DATA: z.string().optional(),
  MAILHOUSE_DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/, error: 'must be a postgres:// address' }).optional(),
  MAILHOUSE_CACHE: z.string().optional(),
  MAILHOUSE_LEASE_SECONDS: whole(1, 3600).default(30),
  MAILHOUSE_HOST: z.string().default('127.0.0.1'),
  MAILHOUSE_PORT: whole(0, 65_535).default(7025),
  MAILHOUSE_URL: z
    .url({ protocol: /^https?$/, error: 'must be an http:// or https:// address', abort: true })
    .refine((url) => new URL(url).pathname === '/', 'must have no path')
    .optional(),
  MAILHOUSE_SMTP_URL: z
    .url({ protocol: /^smtps?$/, hostname: /./, error: 'must be an smtp:// or smtps:// address', abort: true })
    .refine(
      (url) => isDecodable(url) && !/[?#]|\/\/.*\/./.test(url),
      'must end with the host or port, and have its user and password percent-encoded',
    )
    .optional(),
  MAILHOUSE_FETCH_SECONDS: whole(1, 86_400).default(300),
  MAILHOUSE_LMTP_HOST: z.string().default('127.0.0.1'),
  MAILHOUSE_LMTP_PORT: whole(0, 65_535).optional(),
  MAILHOUSE_MAX_MESSAGE_BYTES: whole(1024, 500 * 1024 * 1024).default(100 * 1024 * 1024),
  MAILHOUSE_COMMAND_SECONDS: whole(1, 3600).default(60),
  // Each thread costs memory, and past eight the requests' own thread is the limit.
  MAILHOUSE_WORKERS: whole(1, 256).default(Math.min(availableParallelism(), 8)),
  MAILHOUSE_WORKER_MB: whole(32, 65_536).default(1024),
  MAILHOUSE_RETRY_SECONDS: whole(1, 3600).default(60),
  MAILHOUSE_ALLOW_PRIVATE_HOSTS: z.stringbool({ error: 'must be true or false' }).default(false),
  MAILHOUSE_SIGN_IN_ATTEMPTS: whole(1, 10_000).default(10),
  ...accountVariables,
  ...monitoringAndProxyVariables,
});

/** Core reads these itself, as the commands have them too. */
const LIMIT_VARIABLES = Object.values(LIMIT_SETTINGS).map(({ name }) => name);
const isUnknown = (name: string) =>
  /^MAILHOUSE_/.test(name) && !(name in schema.shape || LIMIT_VARIABLES.includes(name));

export function readSettings(environment: Record<string, string | undefined>) {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (!parsed.success) {
    throw new MailhouseError(
      'invalid',
      parsed.error.issues.map(({ path, message }) => `${String(path[0])} ${message}`).join('; '),
    );
  }
  const given = parsed.data;
  const { MAILHOUSE_OIDC_ISSUER: issuer, MAILHOUSE_OIDC_CLIENT_ID: clientId } = given;
  if (!issuer !== !clientId) {
    throw new MailhouseError('invalid', 'MAILHOUSE_OIDC_ISSUER and MAILHOUSE_OIDC_CLIENT_ID need each other');
  }
  if (given.MAILHOUSE_SIGN_UP_DOMAINS.length > 0 && !given.MAILHOUSE_SMTP_URL && !issuer) {
    const needs = 'MAILHOUSE_SMTP_URL or MAILHOUSE_OIDC_ISSUER';
    throw new MailhouseError('invalid', `MAILHOUSE_SIGN_UP_DOMAINS needs ${needs}, to confirm an address`);
  }
  const data = resolve(
    given.MAILHOUSE_DATA ?? join(given.XDG_DATA_HOME ?? join(given.HOME, '.local/share'), 'mailhouse'),
  );
  return {
    home: given.HOME,
    /** The profile that the terminal of the user who runs the server would read. */
    ownProfile: resolve(given.MH ?? join(given.HOME, '.mh_profile')),
    data,
    /** For the indexes and the spool. */
    cache: resolve(given.MAILHOUSE_CACHE ?? data),
    /** The same for an agent, which has no data directory. */
    agentCache: resolve(given.MAILHOUSE_CACHE ?? join(given.XDG_CACHE_HOME ?? join(given.HOME, '.cache'), 'mailhouse')),
    leaseSeconds: given.MAILHOUSE_LEASE_SECONDS,
    databaseUrl: given.MAILHOUSE_DATABASE_URL,
    host: given.MAILHOUSE_HOST,
    port: given.MAILHOUSE_PORT,
    origin: given.MAILHOUSE_URL && new URL(given.MAILHOUSE_URL).origin,
    smtpUrl: given.MAILHOUSE_SMTP_URL,
    fetchSeconds: given.MAILHOUSE_FETCH_SECONDS,
    lmtpHost: given.MAILHOUSE_LMTP_HOST,
    lmtpPort: given.MAILHOUSE_LMTP_PORT,
    maxMessageBytes: given.MAILHOUSE_MAX_MESSAGE_BYTES,
    commandSeconds: given.MAILHOUSE_COMMAND_SECONDS,
    workers: given.MAILHOUSE_WORKERS,
    workerMegabytes: given.MAILHOUSE_WORKER_MB,
    retrySeconds: given.MAILHOUSE_RETRY_SECONDS,
    allowsPrivateHosts: given.MAILHOUSE_ALLOW_PRIVATE_HOSTS,
    signInAttempts: given.MAILHOUSE_SIGN_IN_ATTEMPTS,
    logLevel: given.MAILHOUSE_LOG_LEVEL,
    metricsToken: given.MAILHOUSE_METRICS_TOKEN,
    trustedProxies: given.MAILHOUSE_TRUSTED_PROXIES,
    /** Most likely misspelt. They are no error, as a client or a newer release may read them. */
    unknownVariables: Object.keys(environment).filter(isUnknown),
    from: given.MAILHOUSE_FROM,
    quotaMegabytes: given.MAILHOUSE_QUOTA_MB,
    sendLimit: given.MAILHOUSE_SEND_LIMIT,
    signUpDomains: given.MAILHOUSE_SIGN_UP_DOMAINS,
    oidc:
      issuer && clientId
        ? { issuer, clientId, clientSecret: given.MAILHOUSE_OIDC_CLIENT_SECRET, name: given.MAILHOUSE_OIDC_NAME }
        : undefined,
  };
}

export type Settings = ReturnType<typeof readSettings>;
