import type { Account } from '../api/api.ts';

/** Why the server refused a session. One that ran out, or whose cookie is gone, has merely ended. */
export type Lock = 'ended' | 'revoked';

/** What this browser remembers of who uses it. */
interface Device {
  version: 1;
  /** "Keep mail on this device". */
  keepsMail: boolean;
  /** Whose mail is shown before the server has answered. */
  account?: Account;
  /** The user signed out with no network, so the server's session still has to be ended. */
  owesSignOut?: boolean;
  /** The account's copy may not be shown until a sign-in. */
  lock?: Lock;
  /** The id of an account whose mail still has to be wiped. */
  owesWipe?: string;
  askedToPersistAt?: number;
  /** The copies of mailboxes other than an account's own, so that a wipe finds them. */
  otherCopies?: string[];
}

const DEVICE = 'mailhouse.device';
/** For a browser that refuses storage. */
const unstored = new Map<string, object>();

/** A small record in localStorage. One of another version counts as none. */
export function readLocal<T extends { version: number }>(name: string, initial: T): T {
  try {
    const stored = unstored.get(name) ?? JSON.parse(localStorage.getItem(name) ?? '{}');
    return stored.version === initial.version ? { ...initial, ...stored } : initial;
  } catch {
    return initial;
  }
}

/** Undefined removes it. */
export function writeLocal(name: string, value: object | undefined): void {
  unstored.delete(name);
  try {
    if (value) localStorage.setItem(name, JSON.stringify(value));
    else localStorage.removeItem(name);
  } catch {
    if (value) unstored.set(name, value);
  }
}

export const readDevice = () => readLocal<Device>(DEVICE, { version: 1, keepsMail: true });

export const changeDevice = (change: Partial<Device>) => writeLocal(DEVICE, { ...readDevice(), ...change });

export const noteCopy = (copyId: string) =>
  changeDevice({ otherCopies: [...new Set([...(readDevice().otherCopies ?? []), copyId])] });

/** All of an account's copies on this device, its own mailbox's first. */
export const copiesOf = (accountId: string) => [
  accountId,
  ...(readDevice().otherCopies ?? []).filter((copyId) => copyId.startsWith(`${accountId} `)),
];

/** Calls back when another tab has changed it. */
export function onDeviceChange(listener: () => void): () => void {
  const listening = new AbortController();
  window.addEventListener('storage', ({ key }) => key === DEVICE && listener(), listening);
  return () => listening.abort();
}
