import type { Part } from '@mailhouse/core/mime/part';
import { type Profile, parseProfile } from '@mailhouse/core/profile/profile';
import { readUserForm } from '@mailhouse/store/forms';
import { readTextFile } from '@mailhouse/store/text-file';
import { readNmhFile } from '../formatting/find-form.ts';
import type { Session } from '../framework/session.ts';

const DEFAULTS_FILE = 'mhn.defaults';
/** Stands in for mhn.defaults where there is none. */
const BUILT_IN_DEFAULTS = `mhstore-store-text: %m%P.txt
mhshow-suffix-text/html: .html
mhshow-suffix-application/pdf: .pdf
mhshow-suffix-image/gif: .gif
mhshow-suffix-image/jpeg: .jpg
mhshow-suffix-image/png: .png
`;

function readDefaults(session: Session): Profile {
  const own = readUserForm(session.tree, DEFAULTS_FILE);
  if (own !== undefined) return parseProfile(own, `${session.tree.root}/${DEFAULTS_FILE}`);
  const installed = readNmhFile(session, DEFAULTS_FILE);
  return parseProfile(installed?.text ?? BUILT_IN_DEFAULTS, installed?.file ?? DEFAULTS_FILE);
}

/** The entries for MIME: those of the profile, then of the file that `variable` names, then of mhn.defaults. */
export class MimeSettings {
  private readonly files: Profile[] = [];

  constructor(
    private readonly session: Session,
    variable: 'MHSHOW' | 'MHSTORE' | 'MHBUILD',
  ) {
    const { host } = session;
    const name = host.environment(variable);
    if (name) this.files.push(parseProfile(readTextFile(host.resolvePath(name)) ?? '', name));
    this.files.push(readDefaults(session));
  }

  /** An entry with no value hides the later ones, and counts as absent. */
  get(name: string): string | undefined {
    return this.written(name) || undefined;
  }

  /** The same, but an entry with no value gives ''. */
  written(name: string): string | undefined {
    const profiles = [this.session.tree.profile, this.session.context, ...this.files];
    return profiles.map((profile) => profile.get(name)).find((value) => value !== undefined);
  }

  /** The entry `prefix-type/subtype`, else `prefix-type`. */
  forType(prefix: string, { type }: Pick<Part, 'type'>): string | undefined {
    return this.get(`${prefix}-${type}`) ?? this.get(`${prefix}-${type.split('/')[0]}`);
  }
}
