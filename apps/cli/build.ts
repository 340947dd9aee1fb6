// Bundles the command line into dist/.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { saveBytecode } from './bytecode.ts';

const directory = resolve(import.meta.dirname, 'dist');
const bundle = (names: readonly string[], options: BuildOptions = {}) =>
  build({
    entryPoints: names.map((name) => resolve(import.meta.dirname, `src/${name}.ts`)),
    outdir: directory,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    // One file, in which a module runs only when a command imports it. Loading many ES chunks takes longer.
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    external: ['koffi'],
    logLevel: 'warning',
    ...options,
  });

rmSync(directory, { recursive: true, force: true });
await bundle(['launcher', 'batch-thread']);
await bundle(['main'], {
  banner: { js: '(function (require, __dirname) { const module = {};' },
  footer: { js: 'return module.exports; })' },
  supported: { 'dynamic-import': false },
  // Without comments the file is ASCII, which is read faster.
  minifyWhitespace: true,
  lineLimit: 200,
});
saveBytecode(directory);
