/** The IndexedDB databases of one account, and its records in localStorage. */
export const storageNames = (accountId: string) => ({
  replica: `mailhouse.replica.${accountId}`,
  bodies: `mailhouse.bodies.${accountId}`,
  drafts: `mailhouse.drafts.${accountId}`,
  settings: `mailhouse.offline.${accountId}`,
});

/** Its other records in localStorage. */
export const recordNames = (accountId: string) => ({
  arrangements: `mailhouse.arrangements.${accountId}`,
  forms: `mailhouse.forms.${accountId}`,
  commands: `mailhouse.commands.${accountId}`,
});
