// Builds dist/, which the npm package exports as `mailhouse/core`. The workspaces use the sources.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
execFileSync('tsc', ['-p', 'tsconfig.public.json'], { stdio: 'inherit' });
for (const name of readdirSync('dist')) {
  if (name !== 'public' && name !== 'errors.d.ts') rmSync(`dist/${name}`, { recursive: true });
}
await build({
  entryPoints: ['src/public/index.ts'],
  outdir: 'dist/public',
  bundle: true,
  format: 'esm',
  platform: 'neutral',
  mainFields: ['module', 'main'],
  target: 'es2023',
  logLevel: 'warning',
});
