/** Direction overrides can make "gpj.exe" read as "exe.jpg". */
export const plain = (text: string) => text.replace(/\p{Bidi_Control}/gu, '');

/** Names for the files of one archive: none leads out of it, and no two differ only in case. */
export function archiveNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given) => {
    const safe =
      plain(given)
        .replace(/[\p{Cc}/\\:*?"<>|]/gu, '_')
        .slice(-200)
        .replace(/^[. ]+|[. ]+$/g, '') || 'part';
    let name = safe;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = safe.replace(/(?=\.[^.]*$)|$/, ` (${copy})`);
    taken.add(name.toLowerCase());
    return name;
  });
}
