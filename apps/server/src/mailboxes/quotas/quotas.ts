import { MailhouseError } from '@mailhouse/core/errors';
import type { Settings } from '../../platform/settings/settings.ts';
import type { Mailboxes } from '../mailboxes.ts';
import type { RegisteredMount } from '../registry/mounts.ts';

const MEGABYTE = 1_000_000;

/** There is no room now, and there may be later: a sender is told to try again. */
export class OverQuota extends MailhouseError {
  constructor(limit: number) {
    const advice = 'Delete mail and empty the trash, or ask an admin for more.';
    super('limit', `The mailbox has no room for this within its quota of ${limit / MEGABYTE} MB. ${advice}`);
  }
}

/** Only what comes from outside is checked. Deleting, refiling and writing always work. */
export class Quotas {
  constructor(
    private readonly mailboxes: Mailboxes,
    private readonly settings: Settings,
  ) {}

  /** In bytes. */
  of({ quotaMegabytes }: RegisteredMount): number | null {
    const megabytes = quotaMegabytes ?? this.settings.quotaMegabytes;
    return megabytes === undefined ? null : megabytes * MEGABYTE;
  }

  used(mount: RegisteredMount): Promise<number> {
    return this.mailboxes.of(mount).usedBytes();
  }

  /** Measures once, and gives a function that takes bytes from the room that is left, or throws. */
  async allowance(mount: RegisteredMount): Promise<(bytes: number) => void> {
    const limit = this.of(mount);
    if (limit === null) return () => {};
    let used = await this.used(mount);
    return (bytes) => {
      used += bytes;
      if (used > limit) throw new OverQuota(limit);
    };
  }

  async check(mount: RegisteredMount, bytes: number): Promise<void> {
    (await this.allowance(mount))(bytes);
  }
}
