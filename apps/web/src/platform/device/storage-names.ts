/** Names an account's copy of a mailbox on this device: without an address, of its own. */
export const copyIdOf = (accountId: string, address?: string) => (address ? `${accountId} ${address}` : accountId);

/** The IndexedDB databases of one copy, and its records in localStorage. */
export const storageNames = (copyId: string) => ({
  replica: `mailhouse.replica.${copyId}`,
  bodies: `mailhouse.bodies.${copyId}`,
  drafts: `mailhouse.drafts.${copyId}`,
  settings: `mailhouse.offline.${copyId}`,
});

/** Its other records in localStorage. */
export const recordNames = (copyId: string) => ({
  arrangements: `mailhouse.arrangements.${copyId}`,
  front: `mailhouse.front.${copyId}`,
  forms: `mailhouse.forms.${copyId}`,
  commands: `mailhouse.commands.${copyId}`,
});
