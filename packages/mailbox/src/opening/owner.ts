import { type Identity, identityOf, isOwnAddress } from '@mailhouse/core/address/identity';
import type { Profile } from '@mailhouse/core/profile/profile';
import type { Layout } from '@mailhouse/core/sync/feed';
import { openTree, type Tree } from '@mailhouse/store/tree';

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
}

export function openConfinedTree({ profile, home }: Pick<Mount, 'profile' | 'home'>): Tree {
  return openTree(profile, { home, confined: true });
}

/** What a profile says of its owner and of the tree's folders and sequences. */
export interface Owner {
  address: string;
  layout: Layout;
  identity: Identity;
  owns(address: string): boolean;
}

function partsOf(address: string) {
  const at = address.lastIndexOf('@');
  return { mailbox: address.slice(0, at), host: address.slice(at + 1) };
}

export function ownerOf(profile: Profile, { address, extraAddresses }: Mount): Owner {
  const { mailbox: user, host } = partsOf(address);
  const identity = identityOf(profile, { user, host, fullName: '' });
  identity.ownAddresses.push(...extraAddresses.map(partsOf));
  return {
    address,
    layout: layoutOf(profile),
    identity,
    owns: (other) => other.toLowerCase() === address || isOwnAddress(identity, other),
  };
}

function layoutOf(profile: Profile): Layout {
  const folder = (entry: string) => profile.get(entry)?.trim().replace(/^\+/, '').replace(/\/+$/, '');
  const drafts = folder('Draft-Folder');
  const [unseen, ...alsoUnseen] = profile.get('Unseen-Sequence')?.match(/\S+/g) ?? [];
  const defaults = { 'Unseen-Sequence': 'unseen', 'Draft-Folder': 'drafts' };
  return {
    inbox: folder('Inbox') || 'inbox',
    drafts: drafts || defaults['Draft-Folder'],
    trash: 'trash',
    unseen: [unseen ?? defaults['Unseen-Sequence'], ...alsoUnseen],
    previous: profile.get('Previous-Sequence')?.match(/\S+/g) ?? undefined,
    negation: profile.get('Sequence-Negation')?.trim() || undefined,
    // An entry that is there but empty was turned off on purpose.
    assumed: Object.entries(defaults)
      .filter(([entry]) => profile.get(entry) === undefined)
      .map(([entry, value]) => `${entry}: ${value}`),
  };
}
