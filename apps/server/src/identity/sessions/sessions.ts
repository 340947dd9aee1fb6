import { setImmediate } from 'node:timers/promises';
import type { Prisma, Session } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { hashOf, newToken } from '../../platform/secrets/tokens.ts';
import type { Account } from '../accounts/accounts.ts';

export const SESSION_SECONDS = 30 * 24 * 3600;
/**
 * The most that browsers allow a cookie. An expired session is remembered for as long as its cookie may come back, so a
 * token that is not known at all was revoked.
 */
export const COOKIE_SECONDS = 400 * 24 * 3600;
/** How long a credential that was given again allows sensitive changes. */
const CONFIRMED_MS = 10 * 60_000;
/** The time of last use is kept to within this, so that a request is not a write. */
const USED_MS = 5 * 60_000;

/** Under the number of parameters that a query may have. */
const ASKED_AT_ONCE = 500;

/** A signed-in browser, or one of the two kinds of personal token. */
export type Access = 'browser' | 'full' | 'read';

export type SignIn = Session & { account: Account };

export const isConfirmed = ({ confirmedAt }: Session) => Date.now() - (confirmedAt?.getTime() ?? 0) < CONFIRMED_MS;

const after = (seconds: number) => new Date(Date.now() + seconds * 1000);
const unexpired = () => ({ OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] });
const live = (tokenHash: string | { in: string[] }) => ({ tokenHash, account: { isDisabled: false }, ...unexpired() });

/** Wakes an account's subscriptions, on every server, to check that they may go on. */
export interface Announcer {
  announce(accountId: string): void;
}

interface Start {
  access: Access;
  name: string;
  source: string;
  /** Without this it lasts until it is revoked. */
  seconds?: number;
}

/** The sign-ins of browsers, and personal tokens, which differ only in their access. */
export class Sessions {
  #asked: { hashes: Set<string>; found: Promise<Set<string>> } | undefined;

  constructor(
    private readonly database: Database,
    private readonly announcer: Announcer,
  ) {}

  async start({ id: accountId }: Account, { access, name, source, seconds }: Start): Promise<string> {
    // The prefix lets a scanner for leaked secrets tell a personal token.
    const token = access === 'browser' ? newToken() : `mailhouse_${newToken()}`;
    const expiresAt = seconds === undefined ? null : after(seconds);
    await this.database.session.deleteMany({ where: { expiresAt: { lte: after(-COOKIE_SECONDS) } } });
    await this.database.session.create({
      data: { tokenHash: hashOf(token), accountId, access, name, source, expiresAt },
    });
    return token;
  }

  async find(token: string | undefined): Promise<SignIn | undefined> {
    if (!token) return undefined;
    const where = live(hashOf(token));
    return (await this.database.session.findFirst({ where, include: { account: true } })) ?? undefined;
  }

  /** Also if its account is gone or disabled, and if it never was a token: the answer tells nothing of any account. */
  async isRevoked(token: string | undefined): Promise<boolean> {
    if (!token) return false;
    const where = { tokenHash: hashOf(token), account: { isDisabled: false } };
    return (await this.database.session.count({ where })) === 0;
  }

  /** Every subscription asks this every few seconds, so those that ask together share a query. */
  async isLive({ tokenHash }: Session): Promise<boolean> {
    if (!this.#asked || this.#asked.hashes.size >= ASKED_AT_ONCE) {
      const hashes = new Set<string>();
      const found = setImmediate().then(async () => {
        if (this.#asked?.hashes === hashes) this.#asked = undefined;
        const rows = await this.database.session.findMany({
          where: live({ in: [...hashes] }),
          select: { tokenHash: true },
        });
        return new Set(rows.map((row) => row.tokenHash));
      });
      this.#asked = { hashes, found };
    }
    this.#asked.hashes.add(tokenHash);
    return (await this.#asked.found).has(tokenHash);
  }

  async accountOf(token: string | undefined): Promise<Account | undefined> {
    return (await this.find(token))?.account;
  }

  list({ id: accountId }: Account): Promise<Session[]> {
    return this.database.session.findMany({ where: { accountId, ...unexpired() }, orderBy: { createdAt: 'desc' } });
  }

  async #update({ tokenHash }: Session, data: Partial<Session>): Promise<void> {
    await this.database.session.updateMany({ where: { tokenHash }, data });
  }

  async used(session: Session, source: string): Promise<void> {
    if (Date.now() - (session.usedAt?.getTime() ?? 0) < USED_MS) return;
    await this.#update(session, { usedAt: new Date(), source });
  }

  prolong(session: Session): Promise<void> {
    return this.#update(session, { expiresAt: after(SESSION_SECONDS) });
  }

  confirm(session: Session): Promise<void> {
    return this.#update(session, { confirmedAt: new Date() });
  }

  /** Ends those of an account that match, or else all, and wakes their subscriptions to find out. */
  async end(accountId: string, which: Prisma.SessionWhereInput = {}): Promise<void> {
    await this.database.session.deleteMany({ where: { ...which, accountId } });
    this.announcer.announce(accountId);
  }

  endOtherBrowsers({ accountId, tokenHash }: Session): Promise<void> {
    return this.end(accountId, { access: 'browser', tokenHash: { not: tokenHash } });
  }
}
