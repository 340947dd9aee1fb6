// Bundles the command line into dist/, or into the directory given as the argument.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const directory = resolve(process.argv[2] ?? resolve(import.meta.dirname, 'dist'));
rmSync(directory, { recursive: true, force: true });
await build({
  entryPoints: ['src/main.ts', 'src/batch-thread.ts'].map((file) => resolve(import.meta.dirname, file)),
  outdir: directory,
  outExtension: { '.js': '.cjs' },
  bundle: true,
  // One file, in which a module runs only when a command imports it. Loading many ES chunks takes longer.
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  external: ['koffi'],
  logLevel: 'warning',
});
