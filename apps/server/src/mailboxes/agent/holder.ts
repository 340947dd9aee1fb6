import { z } from 'zod';

/** What the server tells an agent with each call. Where the tree and the index lie is the agent's own to say. */
export const holderSchema = z.object({ address: z.string(), extraAddresses: z.array(z.string()) });

export type Holder = z.infer<typeof holderSchema>;

/** A mailbox that its owner's agent serves. */
export interface AgentMount extends Holder {
  id: string;
  agent: { socket: string; uid: number };
}
