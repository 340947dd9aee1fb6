import { MailhouseError } from '@mailhouse/core/errors';
import { charsetOfLocale, type DisplayCharset, displayCharset, UTF8 } from '@mailhouse/core/text/display-charset';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import type { Session } from '../framework/session.ts';

export function terminalCharset({ host, tree }: Session): DisplayCharset {
  if (tree.confined) return UTF8;
  const override = host.environment('MM_CHARSET');
  if (override) return displayCharset(override);
  const inherited = host.environment('LC_ALL') || host.environment('LC_CTYPE') || host.environment('LANG');
  return charsetOfLocale(tree.profile.get('locale') || inherited || 'C');
}

export function terminalWidth({ host }: Session): number {
  return host.terminalSize()?.columns ?? 80;
}

/** What tput(1) prints for a capability such as `setaf 1`; undefined if the terminal, or tput, is missing. */
export async function terminalCapability({ host, tree }: Session, capability: string): Promise<string | undefined> {
  if (tree.confined || !host.environment('TERM')) return undefined;
  // Without -x, ncurses would clear the scrollback too.
  const command = capability === 'clear' ? 'tput -x clear || tput clear' : `tput ${capability}`;
  const { status, output } = await host.run(['/bin/sh', '-c', `exec 2>/dev/null; ${command}`], { capture: true });
  return status === 0 ? decodeLossless(output) : undefined;
}

/** Clears the screen, or starts a new page where there is none. */
export async function clearScreenText(session: Session): Promise<string> {
  return (await terminalCapability(session, 'clear')) ?? '\f';
}

/** The value of a switch that takes a count, such as `-width`. */
export function countOf(switchName: string, word: string, least: number): number {
  if (/^\d{1,9}$/.test(word) && Number(word) >= least) return Number(word);
  throw new MailhouseError('invalid', `bad argument -${switchName} ${word}`);
}
