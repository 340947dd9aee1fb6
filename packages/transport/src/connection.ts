import { connect, isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { MailhouseError } from '@mailhouse/core/errors';

/** Another server, and how to reach it. */
export interface Endpoint {
  /** The name that the certificate must have. */
  host: string;
  port: number;
  /** An IP address to use in place of looking `host` up, for a caller that has checked it. */
  address?: string | undefined;
  /** False takes any certificate. */
  verifyCertificate?: boolean | undefined;
  /** The authorities to trust, in PEM, in place of Node's. */
  authorities?: string[] | undefined;
  /** An open connection to use instead of making one. */
  socket?: Duplex | undefined;
  /** How long the server may stay silent, in place of the protocol's own waits. */
  timeoutMs?: number | undefined;
  /** Ends the connection. */
  signal?: AbortSignal | undefined;
  /** Is given each command and reply, without passwords or messages. */
  trace?: ((line: string) => void) | undefined;
}

/** The server could not be reached or used, or the connection ended. `code` is that of the SMTP reply that said so. */
export class ConnectionFailure extends MailhouseError {
  constructor(
    message: string,
    readonly code?: number,
  ) {
    super('system', message);
  }
}

/** Keeps a server that never ends its line from filling the memory. */
const REPLY_LINE_BYTES = 16 * 1024;
const CLOSED = 'the connection was closed';
const SOCKET_OPTIONS = {
  noDelay: true,
  // A router may forget a connection that is idle while a relay scans a large message.
  keepAlive: true,
  keepAliveInitialDelay: 30_000,
  // Node's own 250 ms gives up on an address that is merely far away.
  autoSelectFamilyAttemptTimeout: 5000,
};

/** Lines to and from a server, with TLS and a limit on every wait. Once it has failed, it is of no further use. */
export class Connection {
  /** How long the server may stay silent, unless the endpoint says. */
  patienceMs = 120_000;
  private stream: Duplex;
  /** As ISO 8859-1, which stands for any bytes. What lies before `at` has been read. */
  private buffered = '';
  private at = 0;
  private lossReason: string | undefined;
  private wake = () => {};
  private readonly onProgress = () => this.wake();
  private readonly onAbort = () => this.close();

  /** `prefix` begins the message of each failure. */
  constructor(
    private readonly endpoint: Endpoint,
    private readonly prefix = '',
  ) {
    const { host, address, port, socket, signal } = endpoint;
    signal?.throwIfAborted();
    this.stream = socket ?? connect({ host: address ?? host, port, ...SOCKET_OPTIONS });
    signal?.addEventListener('abort', this.onAbort);
    this.listen();
  }

  get isLost(): boolean {
    return this.lossReason !== undefined || this.stream.destroyed || this.stream.readableEnded;
  }

  /** Settles once the server's certificate has been accepted. */
  async startTls(): Promise<void> {
    // Text that came before the handshake would be taken for a protected reply (RFC 7457 section 2.2).
    if (this.takeUnread() !== '') throw this.failure('the server sent more than its reply before TLS began');
    const { host, verifyCertificate = true, authorities: ca } = this.endpoint;
    this.stream.off('readable', this.onProgress);
    const servername = isIP(host) ? undefined : host;
    this.stream = connectTls({ socket: this.stream, host, servername, ca, rejectUnauthorized: verifyCertificate });
    this.listen();
    let isSecure = false;
    this.stream.once('secureConnect', () => {
      isSecure = true;
      this.wake();
    });
    while (!isSecure) await this.nextEvent();
  }

  /** `shown` takes the place of a secret in the trace. */
  sendCommand(line: string, shown = line): void {
    if (/[\0\r\n]/.test(line)) throw this.failure('a command to the server may not contain a line break');
    this.endpoint.trace?.(`=> ${shown}`);
    this.stream.write(`${line}\r\n`);
  }

  /** Waits until there is room for more, or until the server has something to say. */
  async sendBytes(bytes: Uint8Array): Promise<void> {
    this.stream.write(bytes);
    while (this.stream.writableNeedDrain && this.stream.readableLength === 0) await this.nextEvent();
  }

  /** A line of a reply, as text that is safe to show. */
  async readReplyLine(): Promise<string> {
    const line = await this.readLine(REPLY_LINE_BYTES);
    if (line === undefined) throw this.failure("the server's reply is too long");
    return this.heard(line);
  }

  /** The first line of what the server has sent unasked, if it has. The rest is dropped. */
  takeInterruption(): string | undefined {
    const [line] = this.takeUnread().trimStart().slice(0, REPLY_LINE_BYTES).split('\n');
    return line ? this.heard(line) : undefined;
  }

  /** As ISO 8859-1, with its line end. Undefined if it is longer than `maxLength`. */
  async readLine(maxLength: number): Promise<string | undefined> {
    let line = '';
    for (;;) {
      const end = this.buffered.indexOf('\n', this.at) + 1;
      const piece = this.buffered.slice(this.at, end || undefined);
      line += piece;
      if (line.length > maxLength) return undefined;
      this.at += piece.length;
      if (end > 0) return line;
      const chunk: Buffer | null = this.stream.read();
      if (chunk) [this.buffered, this.at] = [chunk.toString('latin1'), 0];
      else await this.nextEvent();
    }
  }

  close(): void {
    this.endpoint.signal?.removeEventListener('abort', this.onAbort);
    this.stream.destroy();
  }

  failure(reason = this.lossReason ?? CLOSED): ConnectionFailure {
    return new ConnectionFailure(this.prefix + reason);
  }

  private takeUnread(): string {
    const chunk: Buffer | null = this.stream.readableLength > 0 ? this.stream.read() : null;
    const text = this.buffered.slice(this.at) + (chunk?.toString('latin1') ?? '');
    [this.buffered, this.at] = ['', 0];
    return text;
  }

  private heard(line: string): string {
    const decoded = Buffer.from(line, 'latin1').toString().trimEnd();
    const text = decoded.replaceAll('\t', ' ').replace(/\p{Cc}/gu, '?');
    this.endpoint.trace?.(`<= ${text}`);
    return text;
  }

  private listen(): void {
    this.stream.on('readable', this.onProgress).on('drain', this.onProgress);
    this.stream.on('error', (error) => this.lose(reasonOf(error)));
    // Later than an error, which says more.
    for (const event of ['end', 'close']) this.stream.on(event, () => setImmediate(() => this.lose(CLOSED)));
  }

  private lose(reason: string): void {
    this.lossReason ??= reason;
    this.wake();
  }

  private async nextEvent(): Promise<void> {
    if (this.lossReason) throw this.failure();
    const { timeoutMs = this.patienceMs } = this.endpoint;
    const timer = setTimeout(() => this.lose(`no answer for ${timeoutMs / 1000} seconds`), timeoutMs);
    await new Promise<void>((resume) => {
      this.wake = resume;
    });
    clearTimeout(timer);
  }
}

function reasonOf(error: Error): string {
  const code = 'code' in error ? String(error.code) : '';
  if (code === 'ECONNREFUSED') return 'the connection was refused';
  if (code === 'ENOTFOUND') return 'there is no such host';
  if (code === 'ECONNRESET' || code === 'EPIPE') return CLOSED;
  return code === 'ERR_SSL_WRONG_VERSION_NUMBER' ? 'the port does not start with TLS' : error.message.trim() || code;
}
