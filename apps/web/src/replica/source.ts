import { type Api, apiFor } from '../platform/api/api.ts';
import { copyIdOf } from '../platform/device/storage-names.ts';

/** One mailbox as one account reaches it. Each has its own requests, and its own copy on the device. */
export interface Source {
  /** Absent for the account's own mailbox. */
  address: string | undefined;
  api: Api;
  copyId: string;
}

export const sourceOf = (accountId: string, address?: string): Source => ({
  address,
  api: apiFor(address),
  copyId: copyIdOf(accountId, address),
});
