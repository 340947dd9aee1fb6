// The client's side of SASL (RFC 4422), for SMTP (RFC 4954) and POP (RFC 5034). No mechanism has a security layer.
import { createHmac } from 'node:crypto';

export interface Credentials {
  user: string;
  /** For XOAUTH2, the access token. */
  password: string;
}

interface Mechanism {
  /** Its first answer needs no challenge, and so may go with the AUTH command. */
  isClientFirst?: true;
  /** The answers to the server's challenges, in turn. */
  answers(credentials: Credentials): ((challenge: Buffer) => string)[];
}

const MECHANISMS = {
  // RFC 4616.
  PLAIN: { isClientFirst: true, answers: ({ user, password }) => [() => `\0${user}\0${password}`] },
  LOGIN: { answers: ({ user, password }) => [() => user, () => password] },
  // RFC 2195.
  'CRAM-MD5': {
    answers: ({ user, password }) => [(text) => `${user} ${createHmac('md5', password).update(text).digest('hex')}`],
  },
  // A second challenge describes a failure, and wants an empty answer.
  XOAUTH2: {
    isClientFirst: true,
    answers: ({ user, password }) => [() => `user=${user}\x01auth=Bearer ${password}\x01\x01`, () => ''],
  },
} satisfies Record<string, Mechanism>;

export type MechanismName = keyof typeof MECHANISMS;

const isKnown = (name: string): name is MechanismName => Object.hasOwn(MECHANISMS, name);

/** How a protocol carries the exchange. */
export interface SaslCarrier<Reply> {
  /** The mechanisms that the server lists, in upper case. */
  offered: readonly string[];
  /** Those to choose from if the user names none, best first. */
  preferred: readonly MechanismName[];
  /** The longest AUTH command that may hold a first answer. */
  longestCommand: number;
  /** Sends a line, of which a trace may show only `shown`. */
  send(line: string, shown: string): Promise<Reply>;
  /** In base64, if the reply is a challenge. */
  challengeIn(reply: Reply): string | undefined;
  /** The error for when no mechanism can be tried. */
  unusable(reason: string): Error;
}

const HIDDEN = '(hidden)';
const base64 = (text: string) => Buffer.from(text).toString('base64');

/**
 * Runs the exchange, and gives the server's last reply for the caller to judge. A mechanism that the user names is
 * tried even if the server does not list it, as some servers take more than they list.
 */
export async function authenticate<Reply>(
  carrier: SaslCarrier<Reply>,
  credentials: Credentials,
  named?: string,
): Promise<Reply> {
  const name = chosenMechanism(carrier, named?.toUpperCase());
  const mechanism: Mechanism = MECHANISMS[name];
  const answers = mechanism.answers(credentials);
  const command = `AUTH ${name}`;
  const first = mechanism.isClientFirst && answers[0]?.(Buffer.alloc(0));
  const withFirst = first ? `${command} ${base64(first)}` : undefined;
  const isFirstSent = withFirst !== undefined && withFirst.length <= carrier.longestCommand;
  let reply = await (isFirstSent ? carrier.send(withFirst, `${command} ${HIDDEN}`) : carrier.send(command, command));
  for (const answer of answers.slice(Number(isFirstSent))) {
    const challenge = carrier.challengeIn(reply);
    if (challenge === undefined) return reply;
    reply = await carrier.send(base64(answer(Buffer.from(challenge, 'base64'))), HIDDEN);
  }
  // A star cancels the exchange with a server that asks for more than the mechanism has to give.
  return carrier.challengeIn(reply) === undefined ? reply : carrier.send('*', '*');
}

function chosenMechanism<Reply>(carrier: SaslCarrier<Reply>, named: string | undefined): MechanismName {
  const { offered, preferred } = carrier;
  const name = named || preferred.find((each) => offered.includes(each));
  if (name === undefined) {
    const offer = offered.join(', ') || 'no SASL mechanism';
    throw carrier.unusable(`unable to use ${preferred.join(' or ')}: the server offers ${offer}`);
  }
  if (isKnown(name)) return name;
  throw carrier.unusable(`unsupported SASL mechanism ${name}; use ${Object.keys(MECHANISMS).join(', ')}`);
}
