import type { Origin } from '../drafts/web-draft.ts';
import type { IndexFile } from './index-file.ts';

/** Which message a stored draft answers, forwards or redistributes. A draft file has no place to say so. */
export class DraftOrigins {
  constructor(private readonly file: IndexFile) {}

  of(version: string): Origin | undefined {
    const found = this.file.get<{ origin: string }>('SELECT origin FROM draft_origin WHERE version = ?', version);
    return found && JSON.parse(found.origin);
  }

  set(version: string, origin: Origin | undefined): void {
    if (origin) this.file.run('REPLACE INTO draft_origin VALUES (?, ?)', version, JSON.stringify(origin));
    else this.file.run('DELETE FROM draft_origin WHERE version = ?', version);
  }
}
