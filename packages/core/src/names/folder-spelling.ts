// A folder is a directory, which can have nearly any name. One that MH would hide, or take for a message, a backup or
// a file of its own, gets a % in front: work/2026 is work/%2026. These spellings are in people's trees, and must always
// read the same.

/** With any % that it has already, so that such a name too reads back as it was typed. */
const MISREAD = /^%*(?:\d+$|[.,#+@])/;
/** What MH looks for in the mail directory, beside the folders. */
const OWN_FILE =
  /^%*(?:context|draft|aliases|components|(?:dist|forw|repl(?:group)?|digest|rcvdist)comps|(?:mh[ln]|scan)\..*)$/;

const needsGuard = (part: string, depth: number) => MISREAD.test(part) || (depth === 0 && OWN_FILE.test(part));

/** The name that a folder is kept under. */
export const spellFolder = (typed: string) =>
  typed
    .split('/')
    .map((part, depth) => (needsGuard(part, depth) ? `%${part}` : part))
    .join('/');

/** The name that a folder was given. One that `spellFolder` would not have written reads as it is. */
export const readFolderName = (folder: string) =>
  folder
    .split('/')
    .map((part, depth) => (part.startsWith('%') && needsGuard(part, depth) ? part.slice(1) : part))
    .join('/');
