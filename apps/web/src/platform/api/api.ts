import type { AppRouter } from '@mailhouse/server/gateways/trpc/router';
import { createTRPCClient, httpLink, httpSubscriptionLink, isTRPCClientError, splitLink } from '@trpc/client';

const url = '/api/trpc';
const signedOutListeners = new Set<() => void>();
let expectedAccount: string | undefined;

/** From now on the server turns this page away if the cookie, which all tabs share, is another account's. */
export function expectAccount(id: string): void {
  expectedAccount = id;
}

export const expectedAccountId = () => expectedAccount ?? '';

export const accountHeaders = (mailbox?: string): Record<string, string> => ({
  ...(expectedAccount && { 'mailhouse-account': expectedAccount }),
  ...(mailbox && { 'mailhouse-mailbox': mailbox }),
});

/** A client for the mailbox at an address. Without one, for the account's own. */
export function apiFor(mailbox?: string) {
  return createTRPCClient<AppRouter>({
    links: [
      splitLink({
        condition: (operation) => operation.type === 'subscription',
        // An EventSource sends no headers.
        true: httpSubscriptionLink({ url: mailbox ? `${url}?${new URLSearchParams({ mailbox })}` : url }),
        false: httpLink({
          url,
          methodOverride: 'POST',
          headers: () => accountHeaders(mailbox),
          async fetch(input, init) {
            const response = await fetch(input, init as RequestInit);
            answered(response.status);
            return response;
          },
        }),
      }),
    ],
  });
}

/** For the account and its settings. What concerns the mail on the screen goes through `Mail.api`. */
export const api = apiFor();

export type Api = typeof api;

/** Takes note of the status of any answer from the server. */
export function answered(status: number): void {
  if (status === 401) for (const listener of signedOutListeners) listener();
}

/** A failed answer from a route outside tRPC. */
export class StatusError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Calls back whenever the server turns a request away for want of a sign-in. */
export function onSignedOut(listener: () => void): () => void {
  signedOutListeners.add(listener);
  return () => signedOutListeners.delete(listener);
}

export type Account = Awaited<ReturnType<typeof api.session.signIn.mutate>>;

/** The status that the server answered with, or undefined if no answer came. */
export function statusOf(error: unknown): number | undefined {
  if (error instanceof StatusError) return error.status;
  return isTRPCClientError<AppRouter>(error) ? error.data?.httpStatus : undefined;
}

/** Whether the request itself is at fault, and would fail again. */
export function isRefusal(error: unknown): boolean {
  return [400, 403, 404, 413].includes(statusOf(error) ?? 0);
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
