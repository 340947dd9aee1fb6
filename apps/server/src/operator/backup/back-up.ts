import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { byteName, snapshotSchema } from '@mailhouse/mailbox/snapshot/pieces';
import { snapshotDirectory } from '@mailhouse/mailbox/snapshot/snapshot';
import { Leftovers } from '@mailhouse/mailbox/transfer/leftovers';
import type { Mount } from '@mailhouse/mailbox/values';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { directoryIdentity } from '@mailhouse/store/folders';
import { errorCode } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import { withDeadline } from '../../mailboxes/agent/agent-connection.ts';
import { Mailboxes } from '../../mailboxes/mailboxes.ts';
import { Mounts, type RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import { Peers } from '../../platform/cluster/peers.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { isInside } from '../../platform/files/is-inside.ts';
import { KEY_FILE } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { type Manifest, ROWS, sumOf, writeManifest, writePrivateFile, writeSums } from './backup-format.ts';
import { copiedPath, profileWithPath, withoutSenderEntries } from './copied-profile.ts';
import { dumpRows } from './dump-rows.ts';
import { fillEmptyDirectory } from './empty-directory.ts';
import { BadSnapshot } from './file-pool.ts';
import { type Copied, fromTree, writeSnapshot } from './write-snapshot.ts';

const ANSWER_MS = 2 * 60_000;
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** One run of `mailhouse backup`. */
export class Backup {
  readonly manifest: Manifest = { createdAt: new Date().toISOString(), mounts: [], roots: {}, problems: [] };
  readonly sums = new Map<string, string>();
  readonly outwardLinks: string[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly directory: string,
  ) {}

  /** The rows come first: a message that they call fetched or sent is then sure to be in the mail. */
  make(): Promise<void> {
    const { settings, database, directory } = this;
    return fillEmptyDirectory(directory, 'each backup needs a directory of its own', async () => {
      await dumpRows(database, settings, directory);
      this.sums.set(ROWS, await sumOf(join(directory, ROWS)));
      const key = join(settings.data, KEY_FILE);
      if (existsSync(key)) await this.#write(KEY_FILE, readFileSync(key));
      mkdirSync(join(directory, 'mail'), 0o700);
      await this.#copyMail();
      syncDirectory(join(directory, 'mail'));
      writeSums(directory, this.sums);
      writeManifest(directory, this.manifest);
    });
  }

  async #copyMail(): Promise<void> {
    const mail = join(this.settings.data, 'mail');
    const ownTrees = new Map<string, { tree: Tree; isMounted: boolean }>();
    for (const mount of await new Mounts(this.database, this.settings).all()) {
      const tree = portableTree(mount, mail);
      if (!tree) await this.#copyMounted(mount);
      else {
        this.manifest.roots[mount.id] = tree.root;
        ownTrees.set(mount.home, { tree, isMounted: mount.isMounted });
      }
    }
    // Also the mail that removed accounts have left.
    for (const name of existsSync(mail) ? readdirSync(mail) : []) {
      const home = join(mail, name);
      if (!directoryIdentity(home)) continue;
      this.#checkOutside(home);
      const own = ownTrees.get(home);
      const pieces = snapshotDirectory(home, own?.tree, own && !own.isMounted ? new Leftovers() : undefined);
      const { problems } = await this.#copy(pieces, home, `mail/${name}`);
      this.manifest.problems.push(...problems);
    }
  }

  /** Lays it out as a tree of the data directory. One broken tree must not cost everyone else their backup. */
  async #copyMounted(mount: RegisteredMount): Promise<void> {
    const note = (problem: string) => this.manifest.problems.push(`${mount.address}: ${problem}`);
    const isAgent = mount.agent !== undefined;
    let place = `mail/${mount.id}`;
    while (existsSync(join(this.settings.data, place))) place += '-tree';
    // Stopped after each tree, so that its thread or its connection goes with it.
    const mailboxes = new Mailboxes(this.settings, new Peers());
    try {
      const { root, content, ...home } = await fromTree(() =>
        withDeadline(mailboxes.of(mount).snapshot(), ANSWER_MS).then(checkedSnapshot),
      );
      if (!isAgent) this.#checkOutside(root);
      const path = copiedPath(home.path);
      const { problems, isCutShort } = await this.#copy(content, root, `${place}/${path}`);
      problems.forEach(note);
      const profile = profileWithPath(isAgent ? withoutSenderEntries(home.profile) : home.profile, path);
      if (!profile) note("its profile can't be read, and the copy has a new one");
      await this.#write(`${place}/.mh_profile`, profile ?? Buffer.from(`Path: ${path}\n`));
      if (home.rules) await this.#write(`${place}/.maildelivery`, encodeLossless(home.rules));
      syncDirectory(join(this.directory, place));
      if (isCutShort) return;
      this.manifest.roots[mount.id] = root;
      this.manifest.mounts.push({ accountId: mount.id, home: place });
    } catch (error) {
      // An agent can send without end. If the disk is full without its tree too, the next write fails.
      const isTooLarge = isAgent && NO_ROOM.includes(errorCode(error) ?? '');
      if (!isTooLarge && !(error instanceof BadSnapshot)) throw error;
      note(error instanceof BadSnapshot ? error.message : 'its tree is left out, as the disk has no room for it');
      rmSync(join(this.directory, place), { recursive: true, force: true });
      for (const name of this.sums.keys()) if (name.startsWith(`${place}/`)) this.sums.delete(name);
    } finally {
      await mailboxes.stop();
    }
  }

  #checkOutside(source: string): void {
    if (!isInside(this.directory, source)) return;
    throw new MailhouseError('refused', `${this.directory} is inside ${source}, which is to be backed up`);
  }

  async #copy(pieces: AsyncIterable<unknown>, source: string, place: string): Promise<Copied> {
    const copied = await writeSnapshot(pieces, join(this.directory, place));
    for (const [name, sum] of copied.sums) this.sums.set(`${byteName(place)}/${name}`, sum);
    for (const name of copied.outwardLinks) this.outwardLinks.push(`${source}/${name}`);
    return copied;
  }

  async #write(name: string, content: Uint8Array): Promise<void> {
    writePrivateFile(join(this.directory, name), content);
    this.sums.set(name, await sumOf(join(this.directory, name)));
  }
}

function checkedSnapshot(answer: unknown) {
  const { data } = snapshotSchema.safeParse(answer);
  if (!data) throw new BadSnapshot('what came for its tree is no snapshot');
  return data;
}

/** The tree, if its home lies in `mail` and a copy of that home alone would work. Its snapshot tells why not. */
function portableTree({ home, profile }: Mount, mail: string): Tree | undefined {
  if (dirname(home) !== mail) return undefined;
  try {
    const tree = openConfinedTree({ home, profile });
    const isWithin =
      !isAbsolute(tree.profile.get('Path') ?? '') && isInside(tree.root, home) && isInside(profile, home);
    return isWithin && directoryIdentity(tree.root) ? tree : undefined;
  } catch {
    return undefined;
  }
}
