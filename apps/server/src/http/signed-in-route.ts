import { getHTTPStatusCodeFromError } from '@trpc/server/http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Account } from '../accounts/accounts.ts';
import type { Services } from '../services.ts';
import { asTrpcError, type Context, signedOut } from './procedures.ts';

export type ContextOf = (exchange: { req: FastifyRequest; res: FastifyReply }) => Context;

export interface Exchange {
  services: Services;
  account: Account;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** What `signedIn` is to a procedure, for a route that streams. An error goes out as plain text. */
export function signedInRoute(contextOf: ContextOf, handle: (exchange: Exchange) => Promise<unknown>) {
  return async (request: FastifyRequest, reply: FastifyReply) => {
    try {
      const { services, token, expectedAccount } = contextOf({ req: request, res: reply });
      const account = await services.sessions.accountOf(token);
      if (!account || (expectedAccount ?? account.id) !== account.id) throw signedOut();
      return await handle({ services, account, request, reply });
    } catch (cause) {
      const error = asTrpcError(cause);
      return reply.code(getHTTPStatusCodeFromError(error)).send(error.message);
    }
  };
}
