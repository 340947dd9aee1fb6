import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { format } from 'node:util';
import SMTPConnection, { type SMTPConnectionCustomAuthContext } from 'nodemailer/lib/smtp-connection';

export interface Relay {
  host: string;
  port: number;
  /** The IP address to connect to, if `host` has been resolved already. The certificate must still name `host`. */
  address?: string | undefined;
  /** `starttls` insists on it, `opportunistic` uses it if it is offered, and `implicit` starts with TLS. */
  tls: 'none' | 'opportunistic' | 'starttls' | 'implicit';
  /** False takes any certificate. */
  verifyCertificate?: boolean | undefined;
  /** The authorities to trust, in PEM, in place of Node's. */
  authorities?: string[] | undefined;
  /** The mechanism is PLAIN, LOGIN or CRAM-MD5; by default, one that the relay offers. */
  credentials?: { user: string; password: string; mechanism?: string | undefined } | undefined;
  /** For EHLO. */
  clientName?: string | undefined;
  /** How long the relay may be silent; ten minutes by default, as RFC 5321 asks for the end of the data. */
  timeoutMs?: number | undefined;
  /** An open connection to use instead of making one. */
  socket?: Socket | undefined;
  /** Is given each line of the dialogue, without passwords or the message. */
  trace?: ((line: string) => void) | undefined;
}

export interface Reply {
  code: number;
  /** All of it, the code included. */
  text: string;
}

/** The relay could not be reached, or the connection ended. `code` is that of its last words, if it had any. */
export class ConnectionFailure extends Error {
  constructor(
    message: string,
    readonly code?: number,
  ) {
    super(message);
  }
}

/** nodemailer lends its command channel only to the handler of a SASL mechanism. This one never reaches the relay. */
const BORROWING = 'X-COMMAND-CHANNEL';

function failureOf(error: unknown): ConnectionFailure {
  if (!(error instanceof Error)) return new ConnectionFailure(String(error));
  const code = 'responseCode' in error ? Number(error.responseCode) : undefined;
  return new ConnectionFailure(error.message.trim(), code);
}

function loggerFor(trace: (line: string) => void) {
  const ignore = () => {};
  const debug = (entry: unknown, ...message: unknown[]) => {
    const side = entry instanceof Object && 'tnx' in entry ? entry.tnx : undefined;
    const text = format(...message);
    if (side === 'server') for (const line of text.split('\n')) trace(`<= ${line}`);
    else if (side === 'client' && text !== '/* secret */') trace(`=> ${text}`);
  };
  return { level: ignore, trace: ignore, debug, info: ignore, warn: ignore, error: ignore, fatal: ignore };
}

/**
 * A connection that nodemailer has greeted, secured and signed in to, and on which single commands can be sent. Its own
 * `send` would go on to DATA after a refused recipient, and can't tell a loss before the final dot from one after it.
 */
export class SmtpChannel {
  private readonly connection: SMTPConnection;
  private context: SMTPConnectionCustomAuthContext | undefined;
  private failure: ConnectionFailure | undefined;
  private onFailure: (failure: ConnectionFailure) => void = () => {};

  constructor(private readonly relay: Relay) {
    const { host, tls, timeoutMs, trace } = relay;
    this.connection = new SMTPConnection({
      host: relay.address ?? host,
      servername: isIP(host) ? undefined : host,
      port: relay.port,
      connection: relay.socket,
      name: relay.clientName,
      secure: tls === 'implicit',
      requireTLS: tls === 'starttls',
      ignoreTLS: tls === 'none',
      tls: { rejectUnauthorized: relay.verifyCertificate ?? true, ca: relay.authorities },
      connectionTimeout: timeoutMs,
      greetingTimeout: timeoutMs,
      socketTimeout: timeoutMs,
      allowInternalNetworkInterfaces: true,
      transactionLog: trace !== undefined,
      logger: trace && loggerFor(trace),
      customAuth: {
        [BORROWING]: (context) => {
          this.context = context;
          context.resolve();
        },
      },
    });
    const fail = (error: unknown) => {
      this.failure ??= failureOf(error);
      this.onFailure(this.failure);
    };
    this.connection.on('error', fail);
    // Later than a reply that came with the end, such as a 421.
    this.connection.on('end', () => setImmediate(fail, 'Connection closed unexpectedly'));
  }

  async open(): Promise<void> {
    const { connection } = this;
    const step = (start: (done: (error?: Error | null) => void) => void) =>
      this.unlessLost(
        () => new Promise<void>((resolve, reject) => start((error) => (error ? reject(error) : resolve()))),
      );
    await step((done) => connection.connect(done));
    const { user, password, mechanism } = this.relay.credentials ?? {};
    if (user !== undefined && !connection.allowsAuth) throw new ConnectionFailure('the server does not offer AUTH');
    if (user !== undefined) await step((done) => connection.login({ user, pass: password, method: mechanism }, done));
    await step((done) => connection.login({ method: BORROWING }, done));
  }

  get isLost(): boolean {
    return this.failure !== undefined || this.connection.destroyed;
  }

  offers(extension: '8BITMIME' | 'SMTPUTF8'): boolean {
    return this.context?.extensions.includes(extension) ?? false;
  }

  /** In bytes, if the relay states one. */
  get sizeLimit(): number | undefined {
    return this.context?.maxAllowedSize || undefined;
  }

  async command(line: string): Promise<Reply> {
    const { context } = this;
    if (!context) throw new Error('the channel is not open');
    this.relay.trace?.(`=> ${line}`);
    const { response } = await this.unlessLost(() => context.sendCommand(line));
    return { code: Number.parseInt(response, 10), text: response };
  }

  /** Sends part of a message, and waits until there is room for more. */
  write(bytes: Uint8Array): Promise<void> {
    return this.unlessLost(async () => {
      const socket = this.connection._socket;
      if (socket && !socket.write(bytes)) await once(socket, 'drain');
    });
  }

  close(): void {
    this.connection.close();
  }

  private unlessLost<T>(action: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.onFailure = reject;
      action().then(resolve, (error) => reject(failureOf(error)));
    });
  }
}
