import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import type { Mount } from '@mailhouse/mailbox/values';
import { isInside } from '../../platform/files/is-inside.ts';

/** Whether a mailbox's profile or mail is inside `home`. */
export function liesWithin(mount: Mount, home: string): boolean {
  try {
    return isInside(mount.profile, home) || isInside(openConfinedTree(mount).root, home);
  } catch {
    // A tree that can't be opened must not keep every other mailbox from being removed.
    return false;
  }
}
