import type { AppRouter } from '@mailhouse/server/router';
import { createTRPCClient, httpLink, httpSubscriptionLink, isTRPCClientError, splitLink } from '@trpc/client';

const url = '/api/trpc';
const signedOutListeners = new Set<() => void>();

export const api = createTRPCClient<AppRouter>({
  links: [
    splitLink({
      condition: (operation) => operation.type === 'subscription',
      true: httpSubscriptionLink({ url }),
      false: httpLink({
        url,
        methodOverride: 'POST',
        async fetch(input, init) {
          const response = await fetch(input, init as RequestInit);
          if (response.status === 401) for (const listener of signedOutListeners) listener();
          return response;
        },
      }),
    }),
  ],
});

/** Calls back whenever the server turns a request away for want of a sign-in. */
export function onSignedOut(listener: () => void): () => void {
  signedOutListeners.add(listener);
  return () => signedOutListeners.delete(listener);
}

export type Account = Awaited<ReturnType<typeof api.session.signIn.mutate>>;

/** The status that the server answered with, or undefined if no answer came. */
export function statusOf(error: unknown): number | undefined {
  return isTRPCClientError<AppRouter>(error) ? error.data?.httpStatus : undefined;
}

export function sentenceOf(error: unknown): string {
  if (statusOf(error) === undefined) return 'The server can’t be reached.';
  return asSentence(error instanceof Error ? error.message : String(error));
}

/** Errors that the terminal shows too are written to follow a command's name. Those that start with a file's keep it. */
export function asSentence(text: string): string {
  return (/^[a-z']+ /.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text).replace(/(?<![.?!])$/, '.');
}

/** `crypto.randomUUID` is missing on a plain http:// address other than the loopback. */
export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16).padStart(8, '0')).join('');
}
