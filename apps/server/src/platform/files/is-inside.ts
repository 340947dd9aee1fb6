import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { tolerate } from '@mailhouse/store/system-error';

/** Where `path` is, or would be made, with symbolic links resolved. */
function realPlace(path: string): string {
  return tolerate(['ENOENT'], () => realpathSync(path)) ?? join(realPlace(dirname(path)), basename(path));
}

export const isInside = (path: string, directory: string) =>
  join(realPlace(path), '/').startsWith(join(realPlace(directory), '/'));
