import { MailhouseError } from '@mailhouse/core/errors';
import { Connection, type Endpoint } from '../connection.ts';
import { authenticate, type Credentials } from '../sasl.ts';

export interface PopServer extends Endpoint {
  /** `starttls` upgrades with STLS, and fails if the server can't. `implicit` starts with TLS. */
  tls: 'none' | 'starttls' | 'implicit';
}

export interface PopLogin extends Credentials {
  /** A SASL mechanism, or true for the best that the server offers. Without this, USER and PASS. */
  sasl?: string | boolean | undefined;
}

export interface PopEntry {
  /** Holds for this connection only. */
  number: number;
  size: number;
  /** The same in every connection (UIDL). Undefined if the server has none. */
  id: string | undefined;
}

const LISTING_BYTES = 64 * 1024 * 1024;
const CHUNK_LENGTH = 64 * 1024;

/**
 * Logs in (RFC 1939, 2595 and 5034), runs `use` and quits, which is when the server carries out removals.
 * A login that the server rejects is a MailhouseError of the kind 'refused'; a passing fault is one of 'system'.
 */
export async function withPop<T>(server: PopServer, login: PopLogin, use: (client: PopClient) => Promise<T>) {
  if (/[\0\r\n]/.test(login.user + login.password)) {
    throw new MailhouseError('invalid', 'a user name or password may not contain a line break');
  }
  const connection = new Connection(server, `POP server ${server.host}: `);
  try {
    const client = new PopClient(connection, server);
    await client.start(login);
    const result = await use(client);
    await client.quit();
    return result;
  } finally {
    connection.close();
  }
}

export class PopClient {
  constructor(
    private readonly connection: Connection,
    private readonly server: PopServer,
  ) {}

  async start(login: PopLogin): Promise<void> {
    if (this.server.tls === 'implicit') await this.connection.startTls();
    this.expectOk(await this.connection.readReplyLine(), 'no greeting');
    if (this.server.tls === 'starttls') {
      this.expectOk(await this.send('STLS'), 'it does not offer TLS');
      await this.connection.startTls();
    }
    const reply = await (login.sasl ? this.useSasl(login) : this.givePassword(login));
    if (reply.startsWith('+OK')) return;
    const { message } = this.connection.failure(`unable to log in as ${login.user}: ${reply}`);
    throw new MailhouseError(/\[(?:IN-USE|LOGIN-DELAY|SYS\/TEMP)/.test(reply) ? 'system' : 'refused', message);
  }

  async list(): Promise<PopEntry[]> {
    this.expectOk(await this.send('LIST'), 'unable to list the mail');
    const sizes = await this.numberedLines();
    const ids = new Map((await this.send('UIDL')).startsWith('+OK') ? await this.numberedLines() : []);
    return sizes.map(([number, size]) => ({ number, size: Number(size) || 0, id: ids.get(number) }));
  }

  /** The message, with LF line ends. A larger one than `maxBytes` is an error of the kind 'limit'. */
  async retrieve(number: number, maxBytes = Number.POSITIVE_INFINITY): Promise<Buffer> {
    this.expectOk(await this.send(`RETR ${number}`), `unable to get message ${number}`);
    return this.readText(maxBytes);
  }

  async remove(number: number): Promise<void> {
    this.expectOk(await this.send(`DELE ${number}`), `unable to remove message ${number}`);
  }

  async quit(): Promise<void> {
    this.expectOk(await this.send('QUIT'), 'unable to finish');
  }

  private async givePassword({ user, password }: PopLogin): Promise<string> {
    const reply = await this.send(`USER ${user}`);
    return reply.startsWith('+OK') ? this.send(`PASS ${password}`, 'PASS (hidden)') : reply;
  }

  private async useSasl(login: PopLogin): Promise<string> {
    const capabilities = (await this.send('CAPA')).startsWith('+OK') ? String(await this.readText(LISTING_BYTES)) : '';
    const offered = /^SASL (.*)/im.exec(capabilities)?.[1]?.toUpperCase().match(/\S+/g) ?? [];
    return authenticate<string>(
      {
        offered,
        preferred: ['CRAM-MD5', 'PLAIN', 'LOGIN'],
        // Servers from before RFC 5034 take no answer with the command.
        longestCommand: 0,
        send: (line, shown) => this.send(line, shown),
        challengeIn: (reply) => (/^\+(?: |$)/.test(reply) ? reply.slice(2) : undefined),
        unusable: (reason) => new MailhouseError('refused', this.connection.failure(reason).message),
      },
      login,
      typeof login.sasl === 'string' ? login.sasl : undefined,
    );
  }

  private send(command: string, shown = command): Promise<string> {
    this.connection.sendCommand(command, shown);
    return this.connection.readReplyLine();
  }

  private expectOk(reply: string, failure: string): void {
    if (!reply.startsWith('+OK')) throw this.connection.failure(`${failure}: ${reply}`);
  }

  private async numberedLines(): Promise<[number, string][]> {
    const lines = (await this.readText(LISTING_BYTES)).toString('latin1').matchAll(/^ *(\d+)[ \t]+(\S+)/gm);
    return Array.from(lines, ([, number, value = '']) => [Number(number), value]);
  }

  /** Up to the line with one dot. */
  private async readText(maxBytes: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let text = '';
    for (let room = maxBytes; ; ) {
      const line = await this.connection.readLine(room + '.\r\n'.length);
      if (line === '.\r\n') return Buffer.concat([...chunks, Buffer.from(text, 'latin1')]);
      const content = line?.slice(Number(line.startsWith('.'))).replace(/\r\n$/, '\n');
      if (content === undefined || content.length > room) {
        throw new MailhouseError('limit', `${this.server.host} sent more than the limit of ${maxBytes} bytes`);
      }
      room -= content.length;
      text += content;
      if (text.length < CHUNK_LENGTH) continue;
      chunks.push(Buffer.from(text, 'latin1'));
      text = '';
    }
  }
}
