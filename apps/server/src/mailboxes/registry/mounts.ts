import { join, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { knownRolesSchema } from '@mailhouse/core/sync/known-roles';
import type { Mount } from '@mailhouse/mailbox/values';
import { type Sql, sqltag as sql } from '@prisma/client/runtime/client';
import { normalAddress } from '../../identity/addresses/addresses.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { AgentAddress } from '../agent/holder.ts';

/** A mount, with the rest of what the database says of its mailbox. */
export interface RegisteredMount extends Mount {
  /** Null stands for the server's. */
  quotaMegabytes: number | null;
  agent: AgentAddress | undefined;
  /** Whether it is the own mailbox of a disabled account, and so takes no mail. */
  isDisabled: boolean;
}

type Whole = number | bigint;

/** One for each address of a mailbox. The dialects differ in how they give numbers and truth. */
interface Row {
  id: string;
  address: string;
  profile: string;
  home: string;
  agentSocket: string | null;
  agentUid: Whole | null;
  quotaMegabytes: Whole | null;
  roles: string;
  isDisabled: boolean | Whole | null;
}

/** Where the server makes a mailbox's tree, within the data directory. */
export const homeFor = (id: string) => join('mail', id);

/** Stands for the profile and home of a tree that only its agent can reach. */
export const NO_TREE = '/nonexistent';

/** Finds mailboxes. Every request and delivery does, so each look-up is one query that the indexes serve. */
export class Mounts {
  constructor(
    private readonly database: Database,
    private readonly settings: Pick<Settings, 'data' | 'cache' | 'quotaMegabytes'>,
  ) {}

  async get(id: string): Promise<RegisteredMount> {
    const [mount] = await this.#where(sql`m."id" = ${id}`);
    if (!mount) throw new MailhouseError('missing', 'The mailbox has been removed.');
    return mount;
  }

  /** By its main or an extra address. */
  async withAddress(address: string): Promise<RegisteredMount | undefined> {
    const id = sql`SELECT "mailboxId" FROM "Address" WHERE "address" = ${normalAddress(address)}`;
    return (await this.#where(sql`m."id" = (${id})`))[0];
  }

  /** In the order of their main addresses. */
  async all(): Promise<RegisteredMount[]> {
    return (await this.#where(sql`TRUE`)).sort((one, other) => (one.address < other.address ? -1 : 1));
  }

  async #where(condition: Sql): Promise<RegisteredMount[]> {
    const rows = await this.database.$queryRaw<Row[]>`
      SELECT m."id", a."address", m."profile", m."home", m."agentSocket", m."agentUid", m."quotaMegabytes", m."roles",
        o."isDisabled"
      FROM "Mailbox" m JOIN "Address" a ON a."mailboxId" = m."id" LEFT JOIN "Account" o ON o."mailboxId" = m."id"
      WHERE ${condition} ORDER BY a."position"`;
    const mounts = new Map<string, RegisteredMount>();
    for (const row of rows) {
      const known = mounts.get(row.id);
      if (known) known.extraAddresses.push(row.address);
      else mounts.set(row.id, this.#mountOf(row));
    }
    return [...mounts.values()];
  }

  #mountOf(row: Row): RegisteredMount {
    const { id, address, profile, home, agentSocket, agentUid, quotaMegabytes, roles, isDisabled } = row;
    const { data, cache } = this.settings;
    const megabytes = quotaMegabytes ?? this.settings.quotaMegabytes;
    return {
      id,
      address,
      extraAddresses: [],
      profile: resolve(data, profile),
      home: resolve(data, home),
      index: join(cache, 'index', `${id}.db`),
      scratch: join(cache, 'spool'),
      isMounted: home !== homeFor(id),
      quotaMegabytes: quotaMegabytes === null ? null : Number(quotaMegabytes),
      quotaBytes: megabytes === undefined ? undefined : Number(megabytes) * 1_000_000,
      roles: knownRolesSchema.parse(JSON.parse(roles)),
      agent: agentSocket === null ? undefined : { socket: agentSocket, uid: Number(agentUid) },
      isDisabled: Boolean(isDisabled),
    };
  }
}
