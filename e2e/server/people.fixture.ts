import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Sqlite from 'libsql';
import { TOTP } from 'otpauth';
import PostalMime from 'postal-mime';
import { psql } from '../postgres.fixture.ts';
import { Client } from './client.fixture.ts';
import type { Relay } from './relay.fixture.ts';
import { MAILHOUSE, PASSWORD, type Site } from './site.fixture.ts';

/** Runs `mailhouse user …`, while this process goes on serving. */
export async function user(site: Site, ...args: string[]) {
  const running = promisify(execFile)(MAILHOUSE, ['user', ...args], { env: site.env });
  running.child.stdin?.on('error', () => {}).end(PASSWORD);
  return (await running).stdout;
}

/** Signed in, and with the password given again. */
export async function confirmedClient(site: Site, address: string) {
  const client = await Client.signedIn(site, address);
  await client.api.account.confirm.password.mutate({ password: PASSWORD });
  return client;
}

export function tokenClient(site: Site, token: string) {
  const client = new Client(site);
  client.headers = { authorization: `Bearer ${token}` };
  return client;
}

export const tokenOf = (url: string) => new URL(url).hash.slice(1);

/** The link in the next message that the relay gets for `to`. */
export async function mailedLink(relay: Relay, to: string) {
  for (let tries = 0; tries < 600; tries++) {
    const at = relay.received.findIndex((message) => message.to.includes(to));
    if (at >= 0) return /^http\S+/m.exec((await PostalMime.parse(relay.received.splice(at, 1)[0].text)).text)[0];
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`no mail came for ${to}`);
}

/** What an authenticator app shows, now or so many steps of 30 seconds from now. */
export const codeOf = (secret: string, steps = 0) =>
  new TOTP({ secret }).generate({ timestamp: Date.now() + steps * 30_000 });

export function runSql(site: Pick<Site, 'data' | 'env'>, sql: string) {
  if (site.env.MAILHOUSE_DATABASE_URL) return void psql(site.env.MAILHOUSE_DATABASE_URL, sql);
  const database = new Sqlite(join(site.data, 'mailhouse.db'), { timeout: 5000 });
  database.exec(sql);
  database.close();
}

/** Lets time pass, by putting every time in a column into the past. */
export function backdate(site: Site, table: string, column: string) {
  runSql(site, `UPDATE "${table}" SET "${column}" = '2020-01-01T00:00:00.000+00:00' WHERE "${column}" IS NOT NULL`);
}

export const status = (httpStatus: number) => ({ data: { httpStatus } });
