import { type Identity, identityOf, isOwnAddress } from '@mailhouse/core/address/identity';
import type { Profile } from '@mailhouse/core/profile/profile';
import type { Layout } from '@mailhouse/core/sync/feed';
import type { KnownRoles } from '@mailhouse/core/sync/known-roles';
import { openTree, type Tree } from '@mailhouse/store/tree';
import { roleFolders } from './folder-roles.ts';

/** Whose mailbox it is and where it lies. Paths are absolute. */
export interface Mount {
  id: string;
  address: string;
  extraAddresses: string[];
  profile: string;
  home: string;
  index: string;
  /** A directory for what is on its way into the tree. */
  scratch: string;
  /** Whether the tree was there before the mailbox, and so is its owner's to keep tidy. */
  isMounted: boolean;
  /** What the tree may take on disk. Absent if there is no limit. */
  quotaBytes?: number | undefined;
  roles?: KnownRoles | undefined;
}

export function openConfinedTree({ profile, home }: Pick<Mount, 'profile' | 'home'>): Tree {
  return openTree(profile, { home, confined: true });
}

/** What a profile says of its owner and of the tree's folders and sequences. */
export interface Owner {
  address: string;
  /** The directory that has the rules. */
  home: string;
  layout: Layout;
  identity: Identity;
  owns(address: string): boolean;
}

function partsOf(address: string) {
  const at = address.lastIndexOf('@');
  return { mailbox: address.slice(0, at), host: address.slice(at + 1) };
}

export function identityIn(profile: Profile, { address, extraAddresses }: Mount): Identity {
  const { mailbox: user, host } = partsOf(address);
  const identity = identityOf(profile, { user, host, fullName: '' });
  identity.ownAddresses.push(...extraAddresses.map(partsOf));
  return identity;
}

export function ownerOf(tree: Tree, mount: Mount): Owner {
  const { address, home } = mount;
  const identity = identityIn(tree.profile, mount);
  return {
    address,
    home,
    layout: layoutOf(tree, mount),
    identity,
    owns: (other) => other.toLowerCase() === address || isOwnAddress(identity, other),
  };
}

export function layoutOf(tree: Tree, { roles }: Mount): Layout {
  const { profile } = tree;
  const folders = roleFolders(tree, roles);
  const [unseen, ...alsoUnseen] = profile.get('Unseen-Sequence')?.match(/\S+/g) ?? [];
  const defaults = { 'Unseen-Sequence': 'unseen', 'Draft-Folder': folders.drafts };
  return {
    ...folders,
    unseen: [unseen ?? defaults['Unseen-Sequence'], ...alsoUnseen],
    previous: profile.get('Previous-Sequence')?.match(/\S+/g) ?? undefined,
    negation: profile.get('Sequence-Negation')?.trim() || undefined,
    // An entry that is there but empty was turned off on purpose.
    assumed: Object.entries(defaults)
      .filter(([entry]) => profile.get(entry) === undefined)
      .map(([entry, value]) => `${entry}: ${value}`),
  };
}
