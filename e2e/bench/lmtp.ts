// The mail server's side of LMTP, on one connection.
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

export class Lmtp {
  readonly #socket: Socket;
  readonly #lines: AsyncIterator<string>;

  private constructor(port: number) {
    this.#socket = connect({ port, host: '127.0.0.1', noDelay: true });
    this.#lines = createInterface({ input: this.#socket })[Symbol.asyncIterator]();
  }

  static async open(port: number): Promise<Lmtp> {
    const lmtp = new Lmtp(port);
    await lmtp.#reply();
    await lmtp.#say('LHLO mx.example.org');
    return lmtp;
  }

  async #reply(): Promise<void> {
    const { value = 'the connection was closed' } = await this.#lines.next();
    if (value[3] === '-') return this.#reply();
    if (!/^[23]/.test(value)) throw new Error(`LMTP: ${value}`);
  }

  #say(line: string): Promise<void> {
    this.#socket.write(`${line}\r\n`);
    return this.#reply();
  }

  async deliver(address: string, message: string): Promise<void> {
    for (const line of ['MAIL FROM:<sender@example.net>', `RCPT TO:<${address}>`, 'DATA']) await this.#say(line);
    await this.#say(`${message.replace(/^\./gm, '..').replaceAll('\n', '\r\n')}.`);
  }

  close(): void {
    this.#socket.end('QUIT\r\n');
  }
}
