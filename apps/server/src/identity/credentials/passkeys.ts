import { isIP } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import type { z } from 'zod';
import type { Database } from '../../platform/database/open-database.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import { hashOf, newToken } from '../../platform/secrets/tokens.ts';
import type { PublicAddress } from '../../platform/settings/public-address.ts';
import type { Account } from '../accounts/accounts.ts';
import type { assertionSchema, registrationSchema } from './passkey-schemas.ts';

const CHALLENGE_MS = 5 * 60_000;
/** Ed25519, ES256 and RS256, which Node 20 can check. */
const ALGORITHMS = [-8, -7, -257];

/** It is large, and most runs of a server never need it. */
const library = () => import('@simplewebauthn/server');

/** None is used, and their types hold bytes, which JSON does not carry. */
const withoutExtensions = <T extends { extensions?: unknown }>({ extensions: _, ...options }: T) => options;

function notAccepted(cause?: unknown): never {
  const reason = cause instanceof Error ? `: ${cause.message}` : '';
  throw new MailhouseError('refused', `The passkey was not accepted${reason}`, { cause });
}

/** Passkeys verify their user, so one stands for both the password and the code. */
export class Passkeys {
  constructor(
    private readonly database: Database,
    private readonly secret: Secret,
    private readonly address: PublicAddress,
  ) {}

  /** Where passkeys work. WebAuthn takes no IP address, so the loopback goes by its name. */
  get site(): URL {
    const url = new URL(this.address.origin);
    if (isIP(url.hostname.replace(/^\[|\]$/g, ''))) url.hostname = 'localhost';
    return url;
  }

  /** A challenge is sealed and not stored, so that a stranger who asks for many costs nothing. */
  #challenge(purpose: string): string {
    return this.secret.encrypt(`${Date.now() + CHALLENGE_MS} ${newToken()}`, purpose);
  }

  /** `spend` is for after the signature has been checked. It lets each challenge through once. */
  #expecting(purpose: string) {
    let opened = '';
    const expiry = () => Number.parseInt(opened, 10);
    const expectedChallenge = (challenge: string) => {
      opened = this.secret.tryDecrypt(Buffer.from(challenge, 'base64url').toString(), purpose) ?? '';
      if (!(expiry() > Date.now())) throw new Error('the request has expired');
      return true;
    };
    const spend = async () => {
      await this.database.spentChallenge.deleteMany({
        where: { expiresAt: { lt: new Date(Date.now() - CHALLENGE_MS) } },
      });
      const data = { hash: hashOf(opened), expiresAt: new Date(expiry()) };
      await this.database.spentChallenge.create({ data }).catch((error) => {
        if (error.code === 'P2002') notAccepted(new Error('this answer has been used before'));
        throw error;
      });
    };
    const { origin, hostname } = this.site;
    return { spend, expectations: { expectedChallenge, expectedOrigin: origin, expectedRPID: hostname } };
  }

  list({ id: accountId }: Account) {
    return this.database.passkey.findMany({ where: { accountId }, orderBy: { createdAt: 'asc' } });
  }

  async creationOptions(account: Account) {
    const options = await (await library()).generateRegistrationOptions({
      rpName: 'Mailhouse',
      rpID: this.site.hostname,
      userName: account.address,
      userDisplayName: account.address,
      userID: new TextEncoder().encode(account.id),
      challenge: this.#challenge(`new passkey ${account.id}`),
      excludeCredentials: (await this.list(account)).map(({ id }) => ({ id })),
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      supportedAlgorithmIDs: ALGORITHMS,
    });
    return withoutExtensions(options);
  }

  async add(account: Account, name: string, response: z.infer<typeof registrationSchema>): Promise<void> {
    const { expectations, spend } = this.#expecting(`new passkey ${account.id}`);
    const { registrationInfo } = await (await library())
      .verifyRegistrationResponse({ response, supportedAlgorithmIDs: ALGORITHMS, ...expectations })
      .catch(notAccepted);
    const { id, publicKey, counter } = registrationInfo?.credential ?? notAccepted();
    await spend();
    if (await this.database.passkey.count({ where: { id } })) notAccepted(new Error('it is in use already'));
    await this.database.passkey.create({ data: { id, accountId: account.id, name, publicKey, counter } });
  }

  /** Without an account, the browser offers every passkey that it has for this site. */
  async requestOptions(account?: Account) {
    const options = await (await library()).generateAuthenticationOptions({
      rpID: this.site.hostname,
      challenge: this.#challenge('passkey'),
      allowCredentials: account && (await this.list(account)).map(({ id }) => ({ id })),
      userVerification: 'required',
    });
    return withoutExtensions(options);
  }

  /** Returns whose passkey it is. */
  async verify(response: z.infer<typeof assertionSchema>): Promise<Account> {
    const { id } = response;
    const where = { id, account: { isDisabled: false } };
    const stored = await this.database.passkey.findFirst({ where, include: { account: true } });
    if (!stored) notAccepted(new Error('no account here has it'));
    const { expectations, spend } = this.#expecting('passkey');
    const credential = { id, publicKey: stored.publicKey, counter: Number(stored.counter) };
    const { verified, authenticationInfo } = await (await library())
      .verifyAuthenticationResponse({ response, credential, ...expectations })
      .catch(notAccepted);
    if (!verified) notAccepted();
    await spend();
    const data = { counter: authenticationInfo.newCounter, usedAt: new Date() };
    await this.database.passkey.updateMany({ where: { id }, data });
    return stored.account;
  }

  /** One, or else all. */
  async remove({ id: accountId }: Account, id?: string): Promise<void> {
    await this.database.passkey.deleteMany({ where: { accountId, id } });
  }
}
