import { writeFileSync } from 'node:fs';
import type { Setup } from './home.fixture.ts';
import { scratchDirectory } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

/** A sendmail that speaks SMTP or reads a pipe, and adds all that it is told to the file `posted`. */
const SENDMAIL = `#!/bin/sh
umask 077
log="$HOME/posted"
echo "sendmail $*" >>"$log"
[ "$1" = -bs ] || exec cat >>"$log"
say() { printf '%s\\r\\n' "$@"; }
say '220 ready'
while IFS= read -r line; do
  # nmh may kill its sendmail instead of saying QUIT.
  case "$data$line" in QUIT*) ;; *) printf '%s\\n' "$line" >>"$log" ;; esac
  case "$data$line" in
    data.?) data=; say '250 queued' ;;
    data*) ;;
    EHLO*) say 250-hello 250-8BITMIME '250 SMTPUTF8' ;;
    DATA*) data=data; say '354 go on' ;;
    QUIT*) say '221 bye'; exit ;;
    *'<unknown@'*) say '550 No such user' ;;
    *'<later@'*) say '451 Try later' ;;
    *) say '250 ok' ;;
  esac
done
`;

const ALIASES = `; who is who
team: fred, fear, \\
  Freida <fr@x.test>
fred: frated@UCI.example
secret: Blind List: bill, betty@x.test
pair; a@x.test, Bee <b@x.test>
news.*: news
back: fred, team
self: self, z@x.test
listed: <members
<more-aliases
fred: second@x.test
`;

/** The path of a new mts.conf. It is absolute, as nmh changes directory before it reads the file. */
export function transportFile(settings: string): string {
  const path = `${scratchDirectory()}/mts.conf`;
  writeFileSync(path, `${settings}localname: here.test\n`);
  return path;
}

/** A home whose mail goes to that sendmail and nowhere else. */
export function postingSetup({ profile = '', files, env }: Setup = {}, mts = 'sendmail/smtp'): Setup {
  const sendmail = `${scratchDirectory()}/sendmail`;
  writeFileSync(sendmail, SENDMAIL, { mode: 0o755 });
  return {
    profile,
    env: { MHMTSCONF: transportFile(`mts: ${mts}\nsendmail: ${sendmail}\nclientname: client.test\n`), ...env },
    files: {
      'Mail/aliases': ALIASES,
      'Mail/members': 'one@x.test, two@x.test\nthree@x.test\n',
      'Mail/more-aliases': 'extra: extra@x.test\n',
      'Mail/outbox/': '',
      ...files,
    },
  };
}

export const postingTwins = (setup?: Setup) => new Twins(postingSetup(setup));

export function normalise(text: string): string {
  return text
    .replace(/\w{3}, \d\d \w{3} \d{4} [\d:]{8} \+0000/g, 'DATE')
    .replace(/((?:Content|Message)-ID: )<[\da-f]+[.-]\d{10}\S*>/g, '$1<ID>')
    .replace(/=_blind0/g, '=_aaaaaaaaaa');
}
