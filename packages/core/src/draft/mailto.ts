import { decodeHeaderText } from '../mime/encoded-words.ts';
import { type Draft, oneLine } from './draft.ts';

/** Any page can make such a link, so it may set only fields that the composer shows, and the thread (RFC 6068, 4). */
const FIELDS = ['To', 'cc', 'Bcc', 'Subject', 'In-Reply-To'];

/** A plus sign is itself, and a stray percent sign is too. */
const unescaped = (text: string) =>
  text.replace(/(?:%[0-9a-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );

/** The fields and the text that a mailto: address asks for. Anything else asks for nothing. */
export function parseMailto(address: string): Draft {
  const [, to = '', query = ''] = /^mailto:([^?#]*)\??([^#]*)/i.exec(address) ?? [];
  const pairs = [`to=${to}`, ...query.split('&')].map((pair) => /^([^=]*)=(.+)/s.exec(pair) ?? []);
  const valuesOf = (name: string) =>
    pairs.flatMap(([, given, value]) => (value && given?.toLowerCase() === name.toLowerCase() ? unescaped(value) : []));
  const fields = FIELDS.map((name) => {
    const value = oneLine(valuesOf(name).join(', '));
    return { name, value: oneLine(name === 'Subject' ? decodeHeaderText(value) : value) };
  });
  return { fields: fields.filter(({ value }) => value), body: valuesOf('body').join('\n').replace(/\r\n?/g, '\n') };
}
