import { randomBytes, randomUUID } from 'node:crypto';
import { createTRPCClient, httpLink } from '@trpc/client';
import type { AppRouter } from '../../apps/server/src/gateways/trpc/router.ts';
import { PASSWORD, type Site } from './site.fixture.ts';

/** A tRPC client with a cookie jar of one. */
export class Client {
  cookie = '';
  /** The last Set-Cookie header. */
  setCookie = '';
  /** Sent with every request. */
  headers: Record<string, string> = {};
  readonly api;

  constructor(private readonly site: Site) {
    const link = httpLink({
      url: `${site.origin}/api/trpc`,
      methodOverride: 'POST',
      fetch: (url, init) => this.fetch(String(url), init as RequestInit),
    });
    this.api = createTRPCClient<AppRouter>({ links: [link] });
  }

  static async signedIn(site: Site, address: string) {
    const client = new Client(site);
    await client.api.session.signIn.mutate({ address, password: PASSWORD });
    return client;
  }

  /** The same sign-in, at another server. */
  at(site: Site) {
    return Object.assign(new Client(site), { cookie: this.cookie });
  }

  async fetch(path: string, init: RequestInit = {}) {
    // A kept connection would outlive a server that a test restarts.
    const headers = { cookie: this.cookie, connection: 'close', ...this.headers, ...init.headers };
    const response = await fetch(new URL(path, this.site.origin), { ...init, headers });
    this.setCookie = response.headers.get('set-cookie') ?? this.setCookie;
    this.cookie = this.setCookie.split(';')[0] || this.cookie;
    return response;
  }

  /** The rows of a folder, oldest first, each with the reference that a browser would make of it. */
  async rows(folder = 'inbox', most = 500) {
    const pull = (offset: number) => this.api.sync.pull.query({ window: { folder, offset, count: 500 } });
    const { rows, cursor } = await pull(0);
    for (let offset = 500; offset < most; offset += 500) rows.unshift(...(await pull(offset)).rows);
    const epoch = cursor.split('.')[0];
    return rows.map((row) => ({ ...row, reference: { key: row.key, folder, number: row.number, epoch } }));
  }

  async reference(subject: string, folder = 'inbox') {
    const row = (await this.rows(folder)).find((each) => each.subject === subject);
    if (!row) throw new Error(`there is no "${subject}" in ${folder}`);
    return row.reference;
  }

  /** Stores a draft, and gives its reference. */
  async save(fields: Record<string, string>, { body = 'Hello.\n', attachments = [], ...rest } = {}) {
    const draft = { fields: Object.entries(fields).map(([name, value]) => ({ name, value })), body, attachments };
    return (await this.api.drafts.save.mutate({ id: randomUUID(), draft, ...rest })).stored;
  }

  /** Stores a draft and puts it in the outbox. */
  async send(fields: Record<string, string>, { at = undefined, origin = undefined, ...rest } = {}) {
    return this.api.outbox.add.mutate({ id: randomUUID(), draft: await this.save(fields, rest), at, origin });
  }

  upload(name: string, body: Buffer | string | ReadableStream, id = randomBytes(8).toString('hex')) {
    return this.fetch(`/api/attachments/${id}?${new URLSearchParams({ name })}`, {
      method: 'PUT',
      body,
      duplex: 'half',
    });
  }

  /** Gives the operation's problem, if it had one. */
  async apply(operation) {
    const [outcome] = await this.api.sync.push.mutate({ operations: [{ id: randomUUID(), ...operation }] });
    return outcome?.problem;
  }
}
