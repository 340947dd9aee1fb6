// Bundles the command line into dist/, or into the directory given as the argument.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const outdir = resolve(process.argv[2] ?? resolve(import.meta.dirname, 'dist'));
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [resolve(import.meta.dirname, 'src/main.ts')],
  outdir,
  bundle: true,
  // Each command is a chunk of its own, so that it loads only what it uses.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['koffi'],
  logLevel: 'warning',
});
