import { identityOf } from '../address/identity.ts';
import { UTF8 } from '../text/display-charset.ts';
import type { FormatEnvironment } from './machine.ts';

const profile = new Map<string, string>();

export const environment: FormatEnvironment = {
  identity: identityOf(profile, { user: 'ada', host: 'example.org', fullName: 'Ada' }),
  profile,
  now: 1_600_000_000,
  charset: UTF8,
};
