import { createECDH, ECDH } from 'node:crypto';
import type { Announcement, Mount } from '@mailhouse/mailbox/values';
import { faultOf } from '@mailhouse/mailbox/wire/fault';
import { z } from 'zod';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Peers } from '../../platform/cluster/peers.ts';
import type { PushSubscription } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { log, logFault } from '../../platform/log/log.ts';
import { resolveTypedHost } from '../../platform/network/public-host.ts';
import type { Secret } from '../../platform/secrets/secret.ts';
import { hashOf } from '../../platform/secrets/tokens.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { News } from '../intake/news.ts';
import { hostOf, sendPush } from './send-push.ts';

const CURVE = 'prime256v1';
/** Long enough for an open app to ask for the news, and for a burst of mail to become one push. */
const GATHER_MS = 3000;

function isPublicKey(text: string): boolean {
  try {
    return ECDH.convertKey(text, CURVE, 'base64url', 'base64url') === text;
  } catch {
    return false;
  }
}

export const subscriptionSchema = z.object({
  endpoint: z.url({ protocol: /^https$/, error: 'must be an https:// address' }).max(2000),
  keys: z.object({
    p256dh: z.string().max(100).refine(isPublicKey, 'not a P-256 key'),
    auth: z.string().regex(/^[\w-]{22}$/, 'not 16 bytes in base64url'),
  }),
});

/** What the service worker gets. */
export interface PushedNews extends Announcement {
  version: 1;
  /** How many other messages came with it. */
  others: number;
}

/** Web Push. A subscription belongs to a sign-in, and ends with it. */
export class Pushes {
  readonly publicKey: string;
  readonly #privateKey: string;
  /** By mailbox. `told` has the sign-ins that know of `last`. */
  readonly #gathered = new Map<string, { last: Announcement; count: number; told: Set<string> }>();

  constructor(
    private readonly database: Database,
    secret: Secret,
    private readonly settings: Settings,
    news: News,
    private readonly peers: Peers,
  ) {
    const pair = createECDH(CURVE);
    pair.setPrivateKey(secret.pushKey);
    this.publicKey = pair.getPublicKey('base64url');
    this.#privateKey = secret.pushKey.toString('base64url');
    news.events.on('arrival', (mount, last) => this.#gather(mount, last));
  }

  async isOn(token = ''): Promise<boolean> {
    return (await this.database.pushSubscription.count({ where: { tokenHash: hashOf(token) } })) > 0;
  }

  async set(account: Account, token = '', subscription: z.infer<typeof subscriptionSchema> | null): Promise<void> {
    const { pushSubscription } = this.database;
    const tokenHash = hashOf(token);
    if (!subscription) return void (await pushSubscription.deleteMany({ where: { tokenHash } }));
    const { endpoint, keys } = subscription;
    await resolveTypedHost(hostOf(endpoint), account, this.settings);
    await pushSubscription.deleteMany({ where: { OR: [{ tokenHash }, { endpoint, auth: keys.auth }] } });
    await pushSubscription.create({ data: { tokenHash, endpoint, ...keys } });
  }

  forgo({ id }: Mount, token = ''): void {
    this.spare(id, hashOf(token));
    this.peers.tell('informed', id, hashOf(token));
  }

  spare(mailboxId: string, tokenHash: string): void {
    this.#gathered.get(mailboxId)?.told.add(tokenHash);
  }

  #gather({ id }: Mount, last: Announcement): void {
    const count = (this.#gathered.get(id)?.count ?? 0) + 1;
    this.#gathered.set(id, { last, count, told: new Set() });
    if (count === 1) setTimeout(() => this.#pushGathered(id).catch(logFault), GATHER_MS).unref();
  }

  /** To the devices of the account whose own mailbox it is. */
  async #pushGathered(mailboxId: string): Promise<void> {
    const gathered = this.#gathered.get(mailboxId);
    this.#gathered.delete(mailboxId);
    if (!gathered) return;
    const subscriptions = await this.database.pushSubscription.findMany({
      where: {
        session: { account: { mailboxId }, expiresAt: { gt: new Date() } },
        tokenHash: { notIn: [...gathered.told] },
      },
      include: { session: { include: { account: true } } },
    });
    // A push holds 4 kB, and combining marks take no columns.
    const text = gathered.last.text.slice(0, 400);
    const news: PushedNews = { version: 1, ...gathered.last, text, others: gathered.count - 1 };
    await Promise.all(subscriptions.map((each) => this.#push(each.session.account, each, news)));
  }

  async #push(account: Account, subscription: PushSubscription, news: PushedNews): Promise<void> {
    const { tokenHash, endpoint } = subscription;
    const { origin } = this.settings;
    const subject = origin?.startsWith('https:') ? origin : `mailto:${account.address}`;
    const keys = { subject, publicKey: this.publicKey, privateKey: this.#privateKey };
    try {
      const address = await resolveTypedHost(hostOf(endpoint), account, this.settings);
      const status = (await sendPush(subscription, address, JSON.stringify(news), keys)) ?? 0;
      if (status === 404 || status === 410) {
        await this.database.pushSubscription.deleteMany({ where: { tokenHash, endpoint } });
      } else if (status >= 300) log('push-failed', { account: account.id, status });
    } catch (error) {
      log('push-failed', { account: account.id, fault: faultOf(error) });
    }
  }
}
