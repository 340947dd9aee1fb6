import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { tolerate } from '@mailhouse/store/system-error';

export const KEY_FILE = 'secret.key';
const CIPHER = 'aes-256-gcm';

/** The server's own key. It is kept beside the database, so that a copy of the database alone gives nothing away. */
export class Secret {
  /** The private key that names this server to push services (RFC 8292). */
  readonly pushKey: Buffer;
  readonly #cipherKey: Buffer;
  readonly #signingKey: Buffer;

  constructor(dataDirectory: string) {
    const path = join(dataDirectory, KEY_FILE);
    if (!existsSync(path)) {
      const temporary = writeTemporaryFile(dataDirectory, [Buffer.from(`${randomBytes(32).toString('hex')}\n`)], 0o600);
      // A server that starts at the same moment may have been first.
      tolerate(['EEXIST'], () => linkSync(temporary, path));
      rmSync(temporary);
      syncDirectory(dataDirectory);
    }
    const secret = readFileSync(path, 'utf8').trim();
    if (secret.length < 32) throw new MailhouseError('invalid', `${path} is too short to be a key`);
    const derived = (purpose: string) => Buffer.from(hkdfSync('sha256', secret, '', purpose, 32));
    this.pushKey = derived('push');
    this.#cipherKey = derived('encryption');
    this.#signingKey = derived('signing');
  }

  sign(text: string): string {
    return createHmac('sha256', this.#signingKey).update(text).digest('base64url');
  }

  /** Gives `1.nonce.tag.ciphertext`. It decrypts only for the same `owner`. */
  encrypt(text: string, owner: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.#cipherKey, nonce).setAAD(Buffer.from(owner));
    const encrypted = Buffer.concat([cipher.update(text), cipher.final()]);
    return ['1', ...[nonce, cipher.getAuthTag(), encrypted].map((part) => part.toString('base64url'))].join('.');
  }

  /** Undefined for what was not encrypted under this key for this `owner`. */
  tryDecrypt(sealed: string, owner: string): string | undefined {
    const part = (index: number) => Buffer.from(sealed.split('.')[index] ?? '', 'base64url');
    try {
      const decipher = createDecipheriv(CIPHER, this.#cipherKey, part(1), { authTagLength: 16 });
      decipher.setAAD(Buffer.from(owner)).setAuthTag(part(2));
      return Buffer.concat([decipher.update(part(3)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }

  decrypt(sealed: string, owner: string): string {
    const text = this.tryDecrypt(sealed, owner);
    if (text !== undefined) return text;
    const reason = `The stored password can't be read, because the server's ${KEY_FILE} has changed. Enter it again.`;
    throw new MailhouseError('invalid', reason);
  }
}
