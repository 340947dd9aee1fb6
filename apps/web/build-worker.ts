// Bundles the service worker, with the list of the exported files that it keeps.
import { getManifest, type ManifestEntry } from '@serwist/build';
import { build } from 'esbuild';

const { manifestEntries, warnings } = await getManifest({
  globDirectory: 'out',
  globPatterns: ['_next/static/**/*.{js,css}', 'icon.svg', 'icons/*', 'manifest.webmanifest', 'index.html'],
  dontCacheBustURLsMatching: /_next\/static\//,
});
if (warnings.length > 0) throw new Error(warnings.join('\n'));
if (!manifestEntries) throw new Error('no exported files were listed');

// Each build changes index.html, so the frames, whose policies come from the server, are fetched again with it.
const pages = ({ revision }: ManifestEntry) =>
  ['/', '/mail-frame', '/mail-frame/remote'].map((url) => ({ url, revision }));
const files = manifestEntries.flatMap((entry) =>
  entry.url === 'index.html' ? pages(entry) : { url: `/${entry.url}`, revision: entry.revision },
);

await build({
  entryPoints: ['src/worker/service-worker.ts'],
  outfile: 'out/sw.js',
  bundle: true,
  minify: true,
  target: 'es2022',
  define: { APP_FILES: JSON.stringify(files), 'process.env.NODE_ENV': '"production"' },
});
