import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { createServer } from 'node:tls';
import { makeCertificate } from '../../certificate.fixture.ts';
import { Relay, refusal } from '../../server/relay.fixture.ts';
import { letter } from '../../server/site.fixture.ts';

export const RELAY_LOGIN = { user: 'kim', password: 'the password of the relay' };
export const POP_LOGIN = { user: 'kim', password: 'the password of the old mailbox' };

/** The relay and the POP server of an installation, on the loopback. Each takes only its own password. */
export class Outside {
  readonly relay = new Relay({
    authOptional: false,
    allowInsecureAuth: true,
    onAuth: ({ username, password }, _, done) =>
      password === RELAY_LOGIN.password ? done(null, { user: username }) : done(refusal(535, 'Wrong password')),
  });
  /** The subjects of what the POP server has, which are their ids too. */
  readonly waiting = ['Fetched'];
  /** The settings under which a server may use the two. */
  readonly env;
  readonly #pop;

  constructor(directory: string) {
    const certificate = makeCertificate(directory);
    this.env = { NODE_EXTRA_CA_CERTS: certificate.path, MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true' };
    this.#pop = createServer(certificate, (socket) => {
      socket.write('+OK\r\n');
      createInterface({ input: socket })
        .on('error', () => {})
        .on('line', (line) => socket.write(`${this.#answer(line)}\n`.replaceAll('\n', '\r\n')));
    });
  }

  #answer(line: string) {
    const [command, number] = line.split(' ');
    const listing = (of) => `+OK\n${this.waiting.map((subject, at) => `${at + 1} ${of(subject)}\n`).join('')}.`;
    if (command === 'CAPA') return '+OK\nUSER\nUIDL\n.';
    if (command === 'PASS') return line === `PASS ${POP_LOGIN.password}` ? '+OK' : '-ERR Wrong password';
    if (command === 'STAT') return `+OK ${this.waiting.length} 1000`;
    if (command === 'UIDL') return listing((subject) => subject);
    if (command === 'LIST') return listing((subject) => letter(subject).length);
    return command === 'RETR' ? `+OK\n${letter(this.waiting[Number(number) - 1])}.` : '+OK';
  }

  get popPort() {
    return this.#pop.address().port;
  }

  async start() {
    await Promise.all([this.relay.start(), once(this.#pop.listen(0, '127.0.0.1'), 'listening')]);
    return this;
  }

  async stop() {
    this.#pop.close();
    await this.relay.stop();
  }
}
