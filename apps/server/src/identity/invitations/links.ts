import { MailhouseError } from '@mailhouse/core/errors';
import type { Link } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { hashOf, newToken } from '../../platform/secrets/tokens.ts';
import type { PublicAddress } from '../../platform/settings/public-address.ts';
import type { ServerMail } from './server-mail.ts';

const KINDS = {
  invitation: {
    subject: 'Your invitation to Mailhouse',
    text: (address: string) => `You are invited to use Mailhouse as ${address}.\nOpen this link to choose a password:`,
  },
  'sign-up': {
    subject: 'Confirm your address for Mailhouse',
    text: (address: string) => `Someone asked for an account for ${address}.\nOpen this link to choose its password:`,
  },
  reset: {
    subject: 'Reset your Mailhouse password',
    text: (address: string) => `Someone asked for a new password for ${address}.\nOpen this link to choose one:`,
  },
  recovery: {
    subject: 'Confirm your recovery address for Mailhouse',
    text: (address: string) => `Password resets for ${address} are to come here.\nOpen this link to confirm that:`,
  },
};

export type LinkKind = keyof typeof KINDS;

export interface NewLink {
  kind: LinkKind;
  /** Of the account, which may be yet to come. */
  address: string;
  sentTo: string;
  hours: number;
  isAdmin?: boolean;
}

const dead = () => new MailhouseError('missing', 'This link has expired, or has been used. Ask for a new one.');

/** Links that work once, and only for a time. The database has only their hashes. */
export class Links {
  constructor(
    private readonly database: Database,
    private readonly publicAddress: PublicAddress,
    private readonly serverMail: ServerMail,
  ) {}

  /** The token is in the fragment, which browsers keep out of requests, and so out of proxy logs. */
  async issue({ hours, ...link }: NewLink) {
    const token = newToken();
    const expiresAt = new Date(Date.now() + hours * 3600_000);
    await this.database.link.deleteMany({ where: { expiresAt: { lte: new Date() } } });
    await this.database.link.create({ data: { ...link, tokenHash: hashOf(token), expiresAt } });

    const url = `${this.publicAddress.origin}/link#${token}`;
    const { subject, text } = KINDS[link.kind];
    const ending = `It works once, until ${expiresAt.toUTCString()}.\nIf you did not expect this message, ignore it.`;
    const mail = () =>
      this.serverMail.send(link.sentTo, { subject, text: `${text(link.address)}\n\n${url}\n\n${ending}\n` });
    const withdraw = () => this.database.link.deleteMany({ where: { tokenHash: hashOf(token) } });
    return { url, expiresAt: expiresAt.getTime(), mail, withdraw };
  }

  open(kind: LinkKind, address?: string): Promise<Link[]> {
    const where = { kind, address, expiresAt: { gt: new Date() } };
    return this.database.link.findMany({ where, orderBy: { address: 'asc' } });
  }

  async read(token: string): Promise<Link & { kind: LinkKind }> {
    const where = { tokenHash: hashOf(token), kind: { in: Object.keys(KINDS) }, expiresAt: { gt: new Date() } };
    const link = await this.database.link.findFirst({ where });
    if (!link) throw dead();
    return { ...link, kind: link.kind as LinkKind };
  }

  /** Of two requests with one link, only the first gets past this. */
  async spend({ tokenHash }: Link): Promise<void> {
    if ((await this.database.link.deleteMany({ where: { tokenHash } })).count === 0) throw dead();
  }

  /** Those of one kind, or else all. Returns how many there were. */
  async cancel(address: string, kind?: LinkKind): Promise<number> {
    return (await this.database.link.deleteMany({ where: { address, kind } })).count;
  }
}
