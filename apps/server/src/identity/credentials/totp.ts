import { randomInt } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { Secret as Seed, TOTP } from 'otpauth';
import type { Database } from '../../platform/database/open-database.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import { hashOf } from '../../platform/secrets/tokens.ts';
import type { Account } from '../accounts/accounts.ts';

const RECOVERY_CODES = 10;
/** Without the characters that are taken for each other. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

const bare = (code: string) => code.replace(/[\s-]/g, '').toLowerCase();

/** 79 bits, so that its hash need not be a slow one. */
function newRecoveryCode(): string {
  const group = () => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}

/** The 30-second step that the code is of. The one before and the one after this moment's are allowed. */
function stepOf(seed: string, code: string): number | undefined {
  if (!/^\d{6}$/.test(code)) return undefined;
  const totp = new TOTP({ secret: seed });
  const timestamp = Date.now();
  const offset = totp.validate({ token: code, timestamp, window: 1 });
  return offset === null ? undefined : totp.counter({ timestamp }) + offset;
}

/** The second step of a sign-in by password: the code of an authenticator app (RFC 6238), or a recovery code. */
export class Totp {
  constructor(
    private readonly database: Database,
    private readonly secret: Secret,
  ) {}

  /** Nothing is stored until `enable` has seen that the app works. */
  propose({ address }: Account) {
    const seed = new Seed({ size: 20 });
    return { secret: seed.base32, uri: new TOTP({ issuer: 'Mailhouse', label: address, secret: seed }).toString() };
  }

  /** Returns the recovery codes. */
  async enable(account: Account, seed: string, code: string): Promise<string[]> {
    const totpStep = stepOf(seed, bare(code));
    if (totpStep === undefined) {
      throw new MailhouseError('invalid', 'The code is wrong. Check that the clock of the device is right.');
    }
    const codes = await this.renewRecoveryCodes(account);
    const totpSecret = this.secret.encrypt(seed, `totp ${account.id}`);
    await this.database.account.update({ where: { id: account.id }, data: { totpSecret, totpStep } });
    return codes;
  }

  async disable({ id }: Account): Promise<void> {
    await this.database.account.update({
      where: { id },
      data: { totpSecret: null, recoveryCodes: { deleteMany: {} } },
    });
  }

  async renewRecoveryCodes({ id: accountId }: Account): Promise<string[]> {
    const codes = Array.from({ length: RECOVERY_CODES }, newRecoveryCode);
    await this.database.$transaction([
      this.database.recoveryCode.deleteMany({ where: { accountId } }),
      this.database.recoveryCode.createMany({ data: codes.map((code) => ({ accountId, hash: hashOf(bare(code)) })) }),
    ]);
    return codes;
  }

  recoveryCodesLeft({ id: accountId }: Account): Promise<number> {
    return this.database.recoveryCode.count({ where: { accountId } });
  }

  /** Whether the code is right. Either kind works only once. */
  async spend({ id, totpSecret }: Account, typed: string): Promise<boolean> {
    const code = bare(typed);
    if (code.length !== 6) {
      return (await this.database.recoveryCode.deleteMany({ where: { accountId: id, hash: hashOf(code) } })).count > 0;
    }
    const totpStep = stepOf(this.#seed(totpSecret ?? '', id), code);
    if (totpStep === undefined) return false;
    const where = { id, totpStep: { lt: totpStep } };
    return (await this.database.account.updateMany({ where, data: { totpStep } })).count > 0;
  }

  #seed(sealed: string, accountId: string): string {
    const seed = this.secret.tryDecrypt(sealed, `totp ${accountId}`);
    if (seed) return seed;
    throw new MailhouseError(
      'invalid',
      "The server's key has changed, so it can't check this code. Use a recovery code.",
    );
  }
}
