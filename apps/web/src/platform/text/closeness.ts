const plain = (text: string) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const wordsIn = (text: string): string[] => text.match(/[\p{L}\p{N}]+/gu) ?? [];

/** How well what was typed fits a name. Each is better than the one before it. */
export const FIT = { none: 0, inside: 1, startsOfWords: 2, wholeWords: 3, start: 4, same: 5 };

function fit(wanted: string, name: string): number {
  if (name === wanted) return FIT.same;
  if (name.startsWith(wanted)) return FIT.start;
  if (!wanted.split(/\s+/).every((part) => name.includes(part))) return FIT.none;
  const [parts, words] = [wordsIn(wanted), wordsIn(name)];
  if (parts.every((part) => words.includes(part))) return FIT.wholeWords;
  return parts.every((part) => words.some((word) => word.startsWith(part))) ? FIT.startsOfWords : FIT.inside;
}

/**
 * Case and accents make no difference. `also` has other names, with commas between. They find it too, each a little
 * less well than a title that fits as closely.
 */
export function closeness(typed: string, title: string, also = ''): number {
  const wanted = plain(typed.trim());
  const together = Math.min(fit(wanted, plain(`${title} ${also}`)), FIT.wholeWords);
  const others = also.split(', ').map((name) => fit(wanted, plain(name)));
  return Math.max(fit(wanted, plain(title)), Math.max(together, ...others) - 0.5);
}

/** Those that fit what was typed, the closest first. */
export function closestFirst<Named extends { title: string; also?: string }>(typed: string, all: readonly Named[]) {
  return all
    .map((each) => ({ each, rank: closeness(typed, each.title, each.also) }))
    .filter(({ rank }) => rank > FIT.none)
    .sort((a, b) => b.rank - a.rank)
    .map(({ each }) => each);
}
