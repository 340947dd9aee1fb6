import type { Arguments, GivenSwitch, SwitchTable } from '../framework/switches.ts';

/** How the mail leaves. Every command that posts takes these. */
export const transportSwitches = {
  mts: { argument: 'smtp|sendmail/smtp|sendmail/pipe', shortest: 2, help: "The transport, in place of mts.conf's." },
  sendmail: { argument: 'program', help: 'The sendmail program.' },
  server: { argument: 'host', shortest: 6, help: 'The SMTP server.' },
  port: { argument: 'name/number', shortest: 4, help: "The server's port; 587 by default." },
  tls: { help: 'Insist on STARTTLS.' },
  initialtls: { help: 'Use TLS from the start (the default on port 465).' },
  notls: { help: 'Use no TLS.' },
  certverify: { negatable: true, help: "Check the server's certificate (the default)." },
  sasl: { negatable: true, help: 'Sign in to the server.' },
  saslmech: { argument: 'mechanism', help: 'Sign in with PLAIN, LOGIN or CRAM-MD5.' },
  user: { argument: 'username', help: 'Sign in under this name.' },
  snoop: { shortest: 5, help: 'Show the SMTP dialogue, without passwords.' },
  client: { argument: 'host', shortest: 6, hidden: true, help: 'The name to greet the server with.' },
} as const satisfies SwitchTable;

export const aliasSwitch = {
  alias: { argument: 'aliasfile', help: 'Read this alias file too. May be repeated.' },
} as const satisfies SwitchTable;

/** Those that send hands on to post. */
export const postingSwitches = {
  ...aliasSwitch,
  filter: { argument: 'filterfile', negatable: true, help: 'Lay out the copy for Bcc recipients with this mhl form.' },
  format: { negatable: true, help: 'Write addresses in their standard form (the default).' },
  mime: { negatable: true, help: 'Enclose the copy for Bcc recipients as MIME.' },
  msgid: { negatable: true, help: 'Add a Message-ID field.' },
  messageid: { argument: 'localname|random', shortest: 2, help: 'What follows the @ in a Message-ID.' },
  verbose: { negatable: true, help: 'Tell each step of the posting.' },
  watch: { negatable: true, help: "Show the transport's answer for each recipient." },
  width: { argument: 'columns', help: 'Fold address fields at this width; 72 by default.' },
  ...transportSwitches,
} as const satisfies SwitchTable;

/** The hidden ones are those that send and whom give to any postproc. */
export const postSwitches = {
  ...postingSwitches,
  credentials: { argument: 'legacy|file:filename', help: 'Where to find the name and password.' },
  dist: { shortest: 4, hidden: true, help: 'Post to the Resent- fields.' },
  whom: { shortest: 4, hidden: true, help: 'List the recipients, and send nothing.' },
  check: { shortest: 5, negatable: true, hidden: true, help: 'With -whom, ask the server about each.' },
  library: { argument: 'directory', shortest: 7, hidden: true, help: 'The mail directory.' },
  fileproc: { argument: 'program', shortest: 4, hidden: true, help: 'The program that files an Fcc.' },
  mhlproc: { argument: 'program', shortest: 3, hidden: true, help: 'The program that applies -filter.' },
} as const satisfies SwitchTable;

export type PostArguments = Arguments<typeof postSwitches>;

/** The words that give another command those of the switches that are in `table`. */
export function switchWords(given: readonly GivenSwitch[], table: SwitchTable): string[] {
  return given
    .filter(({ name }) => Object.hasOwn(table, name))
    .flatMap(({ name, value }) => (typeof value === 'string' ? [`-${name}`, value] : `-${value ? '' : 'no'}${name}`));
}

/** post's exit status when some recipients have the message, or may have. */
export const PARTLY_POSTED = 2;
