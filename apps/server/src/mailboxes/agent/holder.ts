import { knownRolesSchema } from '@mailhouse/core/sync/known-roles';
import { z } from 'zod';

/** What the server tells an agent with each call. Where the tree and the index lie is the agent's own to say. */
export const holderSchema = z.object({
  address: z.string(),
  extraAddresses: z.array(z.string()),
  quotaBytes: z.number().optional(),
  roles: knownRolesSchema.optional(),
});

export type Holder = z.infer<typeof holderSchema>;

/** Where an agent listens, and the Unix user that it runs as. */
export interface AgentAddress {
  socket: string;
  uid: number;
}

export interface AgentMount extends Holder {
  id: string;
  agent: AgentAddress;
}
