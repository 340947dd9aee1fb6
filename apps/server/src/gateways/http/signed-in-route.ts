import { getHTTPStatusCodeFromError } from '@trpc/server/http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Services } from '../../jobs/services.ts';
import { asTrpcError } from '../trpc/procedures.ts';
import { admit, type Caller, type Context } from './caller.ts';

export type ContextOf = (exchange: { req: FastifyRequest; res: FastifyReply }) => Context;

export interface Exchange extends Caller {
  services: Services;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** What `signedIn` is to a procedure, for a route that streams. An error goes out as plain text. */
export function signedInRoute(contextOf: ContextOf, handle: (exchange: Exchange) => Promise<unknown>) {
  return async (request: FastifyRequest, reply: FastifyReply) => {
    try {
      const context = contextOf({ req: request, res: reply });
      const caller = await admit(context, request.method !== 'GET' && request.method !== 'HEAD');
      return await handle({ ...caller, services: context.services, request, reply });
    } catch (cause) {
      const error = asTrpcError(cause);
      return reply.code(getHTTPStatusCodeFromError(error)).send(error.message);
    }
  };
}
