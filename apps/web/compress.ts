// Writes the compressed twins that the server sends in place of scripts and style sheets.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

for (const name of readdirSync('out', { recursive: true, encoding: 'utf8' })) {
  const path = join('out', name);
  if (/\.(js|css)$/.test(name)) writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
}
