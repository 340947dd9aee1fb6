import type { api } from '../../platform/api/api.ts';

export type Overview = Awaited<ReturnType<typeof api.admin.overview.query>>;
export type Member = Overview['accounts'][number];
export type IssuedLink = Awaited<ReturnType<typeof api.admin.reset.mutate>>;
