import { renameSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { type Part, partContentId } from '@mailhouse/core/mime/part';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { chunksOf, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { makeDirectory } from '@mailhouse/store/folders';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import type { Session } from '../framework/session.ts';

const POLICIES = ['public', 'private', 'never', 'ask'] as const;
type Policy = (typeof POLICIES)[number];
type Place = 'public' | 'private';

const MODES = { public: { directory: 0o755, file: 0o644 }, private: { directory: 0o700, file: 0o600 } };
const LONGEST_NAME = 255;

function parsePolicy(switchName: string, word = 'ask'): Policy {
  const [policy, ...others] = POLICIES.filter((each) => each.startsWith(word));
  if (policy && others.length === 0) return policy;
  const fault = policy ? 'ambiguous' : 'unknown';
  throw new MailhouseError('invalid', `-${switchName} ${word} ${fault}; use public, private, never or ask`);
}

/** The Content-ID, percent-encoded where it could lead out of the directory or hide the file. */
function entryName(part: Part): string | undefined {
  const percentEncoded = (run: string) => Buffer.from(encodeLossless(run)).toString('hex').replace(/../g, '%$&');
  const name = partContentId(part)?.replace(/^\.|[^\w@.+=$-]+/g, percentEncoded);
  return name && name.length <= LONGEST_NAME ? name : undefined;
}

/** The contents of message/external-body parts, kept by Content-ID so that each is fetched once. */
export class ContentCache {
  private readonly readPolicy: Policy;
  private readonly writePolicy: Policy;

  constructor(
    private readonly session: Session,
    switches: { rcache?: string; wcache?: string },
  ) {
    this.readPolicy = parsePolicy('rcache', switches.rcache);
    this.writePolicy = parsePolicy('wcache', switches.wcache);
  }

  /** The path of the cached content, if there is one and the policy lets it be used. */
  find(part: Part): string | undefined {
    const isFile = (path: string) => tolerate(['ENOENT', 'ENOTDIR', 'EACCES'], () => statSync(path))?.isFile();
    const path = this.entries(part, this.readPolicy, ['private', 'public']).find((entry) => isFile(entry.path))?.path;
    return path && (this.readPolicy !== 'ask' || this.session.confirm(`Use the cached copy ${path}? `))
      ? path
      : undefined;
  }

  /** A cache that can't be written is reported, and costs only another fetch. */
  keep(part: Part, content: ByteSource): void {
    if (this.writePolicy === 'public' && !this.session.setting('nmh-cache')) {
      this.session.warn('-wcache public needs an nmh-cache entry in the profile, continuing...');
    }
    const [entry] = this.entries(part, this.writePolicy, ['public', 'private']);
    if (!entry || (this.writePolicy === 'ask' && !this.session.confirm(`Cache a copy as ${entry.path}? `))) return;
    try {
      attempt(`unable to write ${entry.path}`, () => {
        const modes = MODES[entry.place];
        makeDirectory(dirname(entry.path), modes.directory);
        renameSync(writeTemporaryFile(dirname(entry.path), chunksOf(content), modes.file), entry.path);
      });
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      this.session.warn(`${error.message}, continuing...`);
    }
  }

  /** Where the content would be, in the caches that the policy allows. With no one to ask, `ask` means `never`. */
  private entries(part: Part, policy: Policy, order: Place[]): { place: Place; path: string }[] {
    const { session } = this;
    const name = entryName(part);
    const directories = {
      public: session.setting('nmh-cache'),
      private: session.setting('nmh-private-cache') ?? '.cache',
    };
    return order.flatMap((place) => {
      const directory = directories[place];
      const isAllowed = policy === place || (policy === 'ask' && session.host.isTerminal('input'));
      if (!isAllowed || !name || !directory) return [];
      return { place, path: session.host.resolvePath(resolve(session.tree.root, directory, name)) };
    });
  }
}
