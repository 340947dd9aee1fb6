import { connect, isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { MailhouseError } from '@mailhouse/core/errors';

export interface PopServer {
  /** The name that the certificate must have. */
  host: string;
  port: number;
  /** An IP address to use in place of looking `host` up, for a caller that has checked it. */
  address?: string;
  /** `starttls` upgrades with STLS, and fails if the server can't. */
  security: 'none' | 'starttls' | 'tls';
  /** The default is true. */
  verifiesCertificate?: boolean | undefined;
  /** Authorities to trust in place of the usual ones, in PEM. */
  ca?: string | string[] | undefined;
  /** Talk over this, not a socket of our own. */
  stream?: Duplex | undefined;
  /** How long the server may stay silent. The default is two minutes. */
  timeoutMs?: number;
  /** Ends the connection. */
  signal?: AbortSignal;
  /** Gets each command and reply, without passwords. */
  onTrace?: ((line: string) => void) | undefined;
}

/** Lines to and from a POP server, as ISO 8859-1 so that they stand for any bytes. */
export class PopConnection {
  private stream: Duplex;
  private buffered = '';
  private at = 0;
  private failure: string | undefined;
  private wake = () => {};
  private readonly onReadable = () => this.wake();
  private readonly onAbort = () => this.close();

  constructor(private readonly server: PopServer) {
    server.signal?.throwIfAborted();
    this.stream = server.stream ?? connect({ host: server.address ?? server.host, port: server.port, noDelay: true });
    server.signal?.addEventListener('abort', this.onAbort);
    this.listen();
  }

  /** Settles once the server's certificate has been accepted. */
  async startTls(): Promise<void> {
    // Text that came before the handshake would be taken for a protected reply.
    if (this.at < this.buffered.length) throw this.error('the server sent more than its reply to STLS');
    const { host, verifiesCertificate = true, ca } = this.server;
    this.stream.off('readable', this.onReadable);
    const servername = isIP(host) ? undefined : host;
    this.stream = connectTls({ socket: this.stream, host, servername, ca, rejectUnauthorized: verifiesCertificate });
    this.listen();
    let isSecure = false;
    this.stream.once('secureConnect', () => {
      isSecure = true;
      this.wake();
    });
    while (!isSecure) await this.nextEvent();
  }

  write(line: string): void {
    this.stream.write(`${line}\r\n`);
  }

  /** With its line end. Undefined if it is longer than `maxLength`, after which the connection is of no use. */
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
    this.server.signal?.removeEventListener('abort', this.onAbort);
    this.stream.destroy();
  }

  error(reason: string): MailhouseError {
    return new MailhouseError('system', `POP server ${this.server.host}: ${reason}`);
  }

  private listen(): void {
    const fail = (reason: string) => {
      this.failure ??= reason;
      this.wake();
    };
    this.stream.on('readable', this.onReadable);
    this.stream.on('error', (error) => fail(reasonOf(error)));
    // Later than an error, which says more.
    for (const event of ['end', 'close']) this.stream.on(event, () => setImmediate(fail, 'the connection was closed'));
  }

  private async nextEvent(): Promise<void> {
    if (this.failure) throw this.error(this.failure);
    const { timeoutMs = 120_000 } = this.server;
    const timer = setTimeout(() => {
      this.failure ??= `no answer for ${timeoutMs / 1000} seconds`;
      this.wake();
    }, timeoutMs);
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
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'the connection was closed';
  return code === 'ERR_SSL_WRONG_VERSION_NUMBER' ? 'the port does not start with TLS' : error.message || code;
}
