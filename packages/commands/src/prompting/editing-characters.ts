import { MailhouseError } from '@mailhouse/core/errors';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import type { Session } from '../framework/session.ts';

/** Runs `action` with the terminal's erase and kill characters as given, and then puts the old ones back. */
export async function withEditingCharacters<T>(
  session: Session,
  given: { erase?: string | undefined; kill?: string | undefined },
  action: () => Promise<T>,
): Promise<T> {
  const { host } = session;
  const changes = (['erase', 'kill'] as const).flatMap((name) => {
    const word = given[name];
    return word === undefined ? [] : [name, character(name, word)];
  });
  if (changes.length === 0 || !host.isTerminal('input')) return action();

  const stty = async (...args: string[]) => {
    const { status, output } = await host.run(['stty', ...args], { capture: true });
    if (status !== 0) throw new MailhouseError('system', 'unable to set the erase and kill characters');
    return decodeLossless(output);
  };
  const saved = (await stty('-g')).trim();
  try {
    await stty(...changes);
    const settings = await stty('-a');
    const shown = (name: string) => `${name} ${new RegExp(`\\b${name} = (.[^;]*)`).exec(settings)?.[1]}`;
    session.print(['erase', 'kill', 'intr'].map(shown).join(', '));
    return await action();
  } finally {
    await stty(saved);
  }
}

/** The first character of the word, or the one whose octal value follows a backslash. */
function character(name: string, word: string): string {
  const isOctal = /^\\./.test(word);
  const code = isOctal ? (/^\\[0-7]{1,3}$/.test(word) ? Number.parseInt(word.slice(1), 8) : 0) : word.charCodeAt(0);
  if (code > 0 && code < 0x80) return String.fromCharCode(code);
  throw new MailhouseError('invalid', `bad argument -${name} ${word}`);
}
