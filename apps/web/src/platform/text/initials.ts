const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’-]*/gu;
/** One of these is as wide as two letters, and says as much. */
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]/u;

/** Up to two letters for a person: of the first and the last name, or else of the address. */
export function initialsOf(name: string, address: string): string {
  const [before = '', after = ''] = name.replace(/\(.*\)|\[.*\]|@.*| via .*/g, '').split(',');
  // "Müller, Jürgen" has the last name first, but "Kim Lee, PhD" has not.
  const words =
    (before.trim().includes(' ') ? before : `${after} ${before}`).match(WORD) ?? address.split('@')[0]?.match(WORD);
  const [first = '?', ...others] = words?.map(([letter = '']) => letter) ?? [];
  return (WIDE.test(first) ? first : first + (others.at(-1) ?? '')).toUpperCase();
}
