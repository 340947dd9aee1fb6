import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { readRuleText } from '@mailhouse/mailbox/rules/rule-storage';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { directoryIdentity } from '@mailhouse/store/folders';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Tree } from '@mailhouse/store/tree';
import { type Account, Accounts } from '../../identity/accounts/accounts.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { isInside } from '../../platform/files/is-inside.ts';
import { KEY_FILE } from '../../platform/secrets/secret.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { type Manifest, ROWS, sumOf, writeManifest, writePrivateFile, writeSums } from './backup-format.ts';
import { copyDirectory } from './copy-directory.ts';
import { dumpRows } from './dump-rows.ts';
import { fillEmptyDirectory } from './empty-directory.ts';
import { byteName } from './listing.ts';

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
    const { data } = this.settings;
    const mail = join(data, 'mail');
    const ownTrees = new Map<string, Tree>();
    for (const account of await this.database.account.findMany()) {
      const { home, profile } = new Accounts(this.database, this.settings).mountOf(account);
      const tree = this.#unlessBroken(account, () => openConfinedTree({ home, profile }));
      if (!tree) continue;
      this.manifest.roots[account.id] = tree.root;
      if (!directoryIdentity(tree.root)) this.manifest.problems.push(`${account.address}: ${tree.root} is missing`);
      else if (isAbsolute(account.home) || !isPortable(tree, home)) await this.#copyMounted(account, tree, home);
      else ownTrees.set(home, tree);
    }
    // Also the mail that removed accounts have left.
    for (const name of existsSync(mail) ? readdirSync(mail) : []) {
      const home = join(mail, name);
      if (directoryIdentity(home)) await this.#copy(home, `mail/${name}`, ownTrees.get(home));
    }
  }

  /** Lays it out as a tree of the data directory, and takes nothing else of its owner's home. */
  async #copyMounted(account: Account, tree: Tree, home: string): Promise<void> {
    const isTaken = (name: string) => existsSync(join(this.settings.data, name));
    let place = `mail/${account.id}`;
    while (isTaken(place)) place += '-tree';
    const within = relative(home, tree.root);
    const path = /^(?:$|\.\.(?:\/|$))/.test(within) ? 'Mail' : within;
    await this.#copy(tree.root, `${place}/${path}`, tree);

    const text = readTextFile(tree.profilePath) ?? '';
    const profile =
      tree.profile.get('Path') === path
        ? text
        : text.replace(/^path[ \t]*:.*(?:\r?\n[ \t].*)*/im, () => `Path: ${path}`);
    await this.#write(`${place}/.mh_profile`, encodeLossless(profile));
    const rules = this.#unlessBroken(account, () => readRuleText(home));
    if (rules) await this.#write(`${place}/.maildelivery`, encodeLossless(rules));
    syncDirectory(join(this.directory, place));
    this.manifest.mounts.push({ accountId: account.id, home: place });
  }

  async #copy(source: string, place: string, tree: Tree | undefined): Promise<void> {
    if (isInside(this.directory, source)) {
      throw new MailhouseError('refused', `${this.directory} is inside ${source}, which is to be backed up`);
    }
    const { sums, problems, outwardLinks } = await copyDirectory(source, join(this.directory, place), tree);
    for (const [name, sum] of sums) this.sums.set(`${byteName(place)}/${name}`, sum);
    this.manifest.problems = this.manifest.problems.concat(problems);
    this.outwardLinks.push(...outwardLinks);
  }

  async #write(name: string, content: Uint8Array): Promise<void> {
    writePrivateFile(join(this.directory, name), content);
    this.sums.set(name, await sumOf(join(this.directory, name)));
  }

  /** One broken tree must not cost everyone else their backup. */
  #unlessBroken<T>({ address }: Account, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      this.manifest.problems.push(`${address}: ${error.message}`);
      return undefined;
    }
  }
}

/** Whether a copy of the home alone is a working tree. */
const isPortable = ({ root, profile, profilePath }: Tree, home: string) =>
  !isAbsolute(profile.get('Path') ?? '') && isInside(root, home) && isInside(profilePath, home);
