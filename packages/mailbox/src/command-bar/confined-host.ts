import type { FrontEnd, Host } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { profileOf } from '@mailhouse/core/profile/profile';
import type { Tree } from '@mailhouse/store/tree';

const SIZE = { columns: 100, rows: 40 };

/**
 * Entries that suit only a terminal. `rmmproc` stays, so that rmm refuses rather than go round it.
 * The Previous-Sequence, like `cur`, is what the terminal's next command may act on.
 */
const TERMINAL_ENTRY = /^(?:(?!rmm).*proc|previous-sequence|current-folder|folder-stack)$/i;

/** The tree as the browser's commands see it. `assumed` are profile lines that the app takes for granted. */
export function withBrowserProfile(tree: Tree, assumed: readonly string[]): Tree {
  const added = assumed.map((line) => line.split(': ')).map(([name = '', value = '']) => ({ name, value }));
  const kept = tree.profile.components.filter(({ name }) => !TERMINAL_ENTRY.test(name));
  return { ...tree, profile: profileOf([...kept, ...added]) };
}

const refusing = (what: string) => (): never => {
  throw new MailhouseError('refused', `${what} works only in the terminal`);
};

interface Surroundings extends Pick<Host, 'write' | 'writeError' | 'readLine' | 'isTerminal'> {
  tree: Tree;
  address: string;
  frontEnd: FrontEnd;
}

/** A host with no programs, no environment, and no name for any file but through its confined tree. */
export function confinedHost({ tree, address, ...streams }: Surroundings): Host {
  const at = address.lastIndexOf('@');
  const noProgram = refusing('starting a program');
  return {
    ...streams,
    openTree: () => tree,
    profileLocation: () => ({ profilePath: tree.profilePath, home: '~' }),
    commandDirectory: () => '',
    commandLine: noProgram,
    readInput: refusing('reading standard input'),
    openKeyboard: refusing('reading the keyboard'),
    terminalSize: () => SIZE,
    environment: () => undefined,
    resolvePath: (path) => refusing(`naming the file ${path}`)(),
    run: noProgram,
    converse: noProgram,
    detach: noProgram,
    runUnattended: noProgram,
    now: () => Math.floor(Date.now() / 1000),
    zoneMinutes: (seconds) => -new Date(seconds * 1000).getTimezoneOffset(),
    account: () => ({ user: address.slice(0, at), host: address.slice(at + 1), fullName: '' }),
    findUser: refusing('looking up a user'),
    becomeUser: refusing('changing the user'),
  };
}
