import type { api } from '../../platform/api/api.ts';

/** The credentials, devices and tokens of the account that is signed in. */
export type Own = Awaited<ReturnType<typeof api.account.get.query>>;

export interface OwnProps {
  own: Own;
  reload(): Promise<void>;
}
