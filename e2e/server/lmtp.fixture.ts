import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import type { Site } from './site.fixture.ts';

/** The mail server's side of LMTP. The site needs MAILHOUSE_LMTP_PORT. */
export class Lmtp {
  readonly socket;
  readonly #lines;

  private constructor(port: number) {
    this.socket = connect({ port, host: '127.0.0.1', noDelay: true });
    const input = createInterface({ input: this.socket }).on('error', () => {});
    this.socket.on('close', () => input.close());
    this.#lines = input[Symbol.asyncIterator]();
  }

  static async open(site: Site) {
    const lmtp = new Lmtp(Number(/LMTP on port (\d+)/.exec(site.output)?.[1]));
    await lmtp.reply();
    await lmtp.say('LHLO mx.example.org');
    return lmtp;
  }

  async reply(): Promise<string> {
    const { value, done } = await this.#lines.next();
    if (done) throw new Error('the connection was closed');
    return value[3] === '-' ? this.reply() : value;
  }

  say(line: string) {
    this.socket.write(`${line}\r\n`);
    return this.reply();
  }

  /** Gives the last reply for each recipient. */
  async send(text: string, recipients: string[], sender = 'sender@example.net') {
    await this.say(`MAIL FROM:<${sender}>`);
    const replies: string[] = [];
    for (const address of recipients) replies.push(await this.say(`RCPT TO:<${address}>`));
    await this.say('DATA');
    this.socket.write(`${text.replace(/^\./gm, '..').replaceAll('\n', '\r\n')}.\r\n`);
    for (const [at, reply] of replies.entries()) if (reply.startsWith('250')) replies[at] = await this.reply();
    return replies;
  }
}

/** One message on a connection of its own. Gives the status codes. */
export async function deliver(site: Site, text: string, recipients = ['owner@example.org'], sender?: string) {
  const lmtp = await Lmtp.open(site);
  const replies = await lmtp.send(text, recipients, sender);
  lmtp.socket.end('QUIT\r\n');
  return replies.map((reply) => Number(reply.slice(0, 3)));
}
