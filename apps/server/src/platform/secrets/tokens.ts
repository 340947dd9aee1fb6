import { createHash, randomBytes } from 'node:crypto';

export const newToken = () => randomBytes(32).toString('base64url');

/** Tokens are random and long, so a fast hash is enough to make a stolen database useless for signing in. */
export const hashOf = (token: string) => createHash('sha256').update(token).digest('hex');
