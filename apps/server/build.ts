import { execFileSync } from 'node:child_process';
import { renameSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
execFileSync('tsc', ['-p', 'tsconfig.public.json'], { stdio: 'inherit' });
renameSync('dist/declarations/apps/server/src/public-api.d.ts', 'dist/public-api.d.ts');
rmSync('dist/declarations', { recursive: true });
await build({
  entryPoints: ['src/main.ts', 'src/mailboxes/pool/mailbox-worker.ts'],
  entryNames: '[name]',
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Native modules find their binaries beside their own files.
  external: ['libsql', 'koffi', '@node-rs/argon2', 'pg-native'],
  // The CommonJS dependencies call require.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
});
