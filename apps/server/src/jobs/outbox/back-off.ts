/** The pause between attempts doubles up to this many times the first. */
const LONGEST_BACK_OFF = 64;
/** With the default pause, about four days, as RFC 5321 section 4.5.4.1 advises. */
export const MOST_ATTEMPTS = 96;

/** In milliseconds. */
export function pauseAfter(attempts: number, retrySeconds: number): number {
  return retrySeconds * 1000 * Math.min(2 ** (attempts - 1), LONGEST_BACK_OFF);
}
