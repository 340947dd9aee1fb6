import { StatusError } from '../platform/api/api.ts';

type Library = typeof import('@simplewebauthn/browser');

/** Browsers offer passkeys only on a secure page, and the server takes them only under one name. */
export const passkeysWorkAt = (host: string) => 'PublicKeyCredential' in window && location.hostname === host;

/** Runs one of the browser's own dialogs, and words its failure for people. */
export async function passkeyPrompt<T>(ask: (library: Library) => Promise<T>): Promise<T> {
  return ask(await import('@simplewebauthn/browser')).catch((error: Error) => {
    const reasons: Record<string, string> = {
      NotAllowedError: 'No passkey was used.',
      InvalidStateError: 'This device already has a passkey for the account.',
    };
    throw new StatusError(400, reasons[error.name] ?? error.message);
  });
}
