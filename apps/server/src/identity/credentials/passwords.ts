import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { hash, verify } from '@node-rs/argon2';

/** Argon2id, the library's default, at OWASP's smallest recommended cost. */
const HASHING = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

/** The same password may reach us composed or decomposed, by the keyboard that typed it. */
const normal = (password: string) => password.normalize('NFKC');

let decoy: Promise<string> | undefined;

export function checkNewPassword(password: string): void {
  if (password.length < 8 || password.length > 1024) {
    throw new MailhouseError('invalid', 'a password needs from 8 to 1024 characters');
  }
}

export function hashPassword(password: string): Promise<string> {
  checkNewPassword(password);
  return hash(normal(password), HASHING);
}

/** Having no hash costs one too, so that the time taken does not tell who has an account. */
export async function isPassword(password: string, passwordHash: string | null | undefined): Promise<boolean> {
  decoy ??= hash(randomUUID(), HASHING);
  return verify(passwordHash ?? (await decoy), normal(password));
}
