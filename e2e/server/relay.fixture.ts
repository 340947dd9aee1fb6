import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

export const refusal = (responseCode: number, message: string) => Object.assign(new Error(message), { responseCode });

/** A real SMTP server on the loopback. It refuses every recipient called `unknown`. */
export class Relay {
  readonly received: { from: string; to: string[]; text: string; user?: string }[] = [];
  /** Runs when a message has come in whole. The reply waits for it, and is a refusal if it throws. */
  onMessage: (session) => unknown = () => {};
  port = 0;
  readonly server: SMTPServer;

  constructor(options = {}) {
    this.server = new SMTPServer({
      authOptional: true,
      disabledCommands: ['STARTTLS'],
      disableReverseLookup: true,
      closeTimeout: 10,
      onRcptTo: ({ address }, _, done) => done(address.startsWith('unknown@') ? refusal(550, 'No such user') : null),
      onData: async (stream, session, done) => {
        try {
          const text = String(await buffer(stream));
          const { mailFrom, rcptTo } = session.envelope;
          const message = { from: mailFrom.address, to: rcptTo.map((to) => to.address), text, user: session.user };
          await this.onMessage(session);
          this.received.push(message);
          done();
        } catch (error) {
          done(error);
        }
      },
      ...options,
    }).on('error', () => {});
  }

  get url() {
    return `smtp://127.0.0.1:${this.port}`;
  }

  async start() {
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = this.server.server.address().port;
    return this;
  }

  stop() {
    return new Promise((resolve) => this.server.close(resolve));
  }
}
