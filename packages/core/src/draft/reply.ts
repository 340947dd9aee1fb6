import type { Identity } from '../address/identity.ts';
import type { Address, BadAddress } from '../address/parse-address.ts';
import { decodeWordsFor } from '../format/decode-words.ts';
import type { Format } from '../format/format.ts';
import { endLine } from '../format/scan-line.ts';
import type { DisplayCharset } from '../text/display-charset.ts';
import { draftComponents, type Original } from './form-input.ts';
import { Recipients } from './recipients.ts';

/** Who gets a copy of a reply: what repl's `-cc` and `-nocc` set. */
export interface Copies {
  to: boolean;
  cc: boolean;
  me: boolean;
}

export interface ReplyOptions {
  identity: Identity;
  copies: Copies;
  width: number;
  /** What the subject is decoded into. */
  charset: DisplayCharset;
  /** Components that outrank the fields of the message. */
  components?: Record<string, string | undefined>;
  /** Give the local host to the message's bare addresses, as well as to the form's. */
  qualifiesAll?: boolean;
  approve?: ((address: Address) => boolean) | undefined;
}

const REPLY_PREFIXES = /^(?:\s*re:)+/i;

/** Runs a reply form on the header of a message. `bad` holds the addresses that had to be left out. */
export function runReplyForm(
  form: Format,
  header: Original,
  options: ReplyOptions,
): { text: string; bad: BadAddress[] } {
  const { identity, copies, width, charset, components, qualifiesAll, approve } = options;
  const subject = draftComponents({}, header)('subject');
  const component = draftComponents(
    {
      subject: subject && decodeWordsFor(charset, subject).replace(REPLY_PREFIXES, ''),
      ...(copies.to ? {} : { to: undefined }),
      ...(copies.cc ? {} : { cc: undefined }),
      ...components,
    },
    header,
  );
  const textsOfMail: string[] = [];
  let isFromMail = false;
  const recipients = new Recipients(identity, copies.me, { approve, needsHost: () => qualifiesAll || !isFromMail });
  const text = form.run({
    width,
    component(name) {
      const value = component(name);
      if (value) textsOfMail.push(value.trim());
      return value;
    },
    chooseAddresses(list, keepDuplicates) {
      isFromMail = textsOfMail.includes(list.trim());
      return recipients.choose(list, keepDuplicates);
    },
  });
  return { text: endLine(text), bad: recipients.bad };
}
