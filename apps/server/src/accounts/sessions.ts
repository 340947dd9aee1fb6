import { createHash, randomBytes } from 'node:crypto';
import type { Database } from '../database/open-database.ts';
import type { Account } from './accounts.ts';

export const SESSION_SECONDS = 30 * 24 * 3600;

export const newToken = () => randomBytes(32).toString('base64url');

/** Tokens are random and long, so a fast hash is enough to make a stolen database useless for signing in. */
export const hashOf = (token: string) => createHash('sha256').update(token).digest('hex');

const expiry = () => new Date(Date.now() + SESSION_SECONDS * 1000);

export class Sessions {
  constructor(private readonly database: Database) {}

  async start(account: Account): Promise<string> {
    const token = newToken();
    await this.database.session.deleteMany({ where: { expiresAt: { lte: new Date() } } });
    await this.database.session.create({
      data: { tokenHash: hashOf(token), accountId: account.id, expiresAt: expiry() },
    });
    return token;
  }

  async accountOf(token: string | undefined): Promise<Account | undefined> {
    if (!token) return undefined;
    const where = { sessions: { some: { tokenHash: hashOf(token), expiresAt: { gt: new Date() } } } };
    return (await this.database.account.findFirst({ where })) ?? undefined;
  }

  async prolong(token: string): Promise<void> {
    await this.database.session.updateMany({ where: { tokenHash: hashOf(token) }, data: { expiresAt: expiry() } });
  }

  async end(token: string): Promise<void> {
    await this.database.session.deleteMany({ where: { tokenHash: hashOf(token) } });
  }
}
