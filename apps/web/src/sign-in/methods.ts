import type { api } from '../platform/api/api.ts';

/** The ways in that this server offers besides the password. */
export type Methods = Awaited<ReturnType<typeof api.session.methods.query>>;
