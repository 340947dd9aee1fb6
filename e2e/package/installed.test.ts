import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from '../server/client.fixture.ts';
import { letter, Site } from '../server/site.fixture.ts';

const REPOSITORY = join(import.meta.dirname, '../..');
/** From git, npm clones HEAD, installs every dependency and builds, which takes minutes. */
const isFromGit = process.env.MAILHOUSE_TEST_INSTALL === 'git';

const site = new Site();
const prefix = join(site.directory, 'prefix');
const installed = join(prefix, 'lib/node_modules/mailhouse');
const attached = '--b\n\nHello\n--b\nContent-Type: text/plain; name=plan.txt\n\nA plan\n--b--\n';
const tree = site.tree('owner', {
  'inbox/1': letter('Old'),
  'inbox/2': letter('=?utf-8?q?Caf=C3=A9?=', { 'Content-Type': 'multipart/mixed; boundary=b' }, attached),
  'inbox/.mh_sequences': 'unseen: 2\n',
});

async function run(cwd: string, program: string, ...args: string[]) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(?:\w+_)?prefix$/.test(name)),
  );
  const failed = (error) => Promise.reject(new Error(error.message + error.stdout));
  return (await promisify(execFile)(program, args, { cwd, env }).catch(failed)).stdout;
}

beforeAll(async () => {
  // Without its script it packs the build that the other tests are using.
  const pack = () => run(REPOSITORY, 'npm', 'pack', '--ignore-scripts', '--pack-destination', site.directory);
  const source = isFromGit ? ['--install-links', `git+file://${REPOSITORY}`] : [`./${(await pack()).trim()}`];
  await run(site.directory, 'npm', 'install', '--global', '--prefix', prefix, '--prefer-offline', ...source);
  site.program = join(prefix, 'bin/mailhouse');
}, 1_200_000);
afterAll(() => site.dispose());

test('the commands work', async () => {
  expect(realpathSync(site.program)).toBe(join(installed, 'bin/mailhouse'));
  const scanned = await site.run(['scan', 'unseen', '-format', '%(msg) %(decode{subject})'], {
    HOME: tree.home,
    LANG: 'C.UTF-8',
  });
  expect(scanned).toEqual({ status: 0, output: '2 Café\n' });
  const { version } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  expect((await site.run(['--version'])).output).toBe(`mailhouse ${version}\n`);
});

test('the server serves the app and the mail', async () => {
  site.addUser('owner@example.org', tree);
  const owner = await Client.signedIn(await site.start(), 'owner@example.org');
  const page = await (await owner.fetch('/')).text();
  const files = page.match(/\/_next\/static\/[^"\\]+/g);
  for (const path of new Set([...files, '/sw.js'])) expect((await owner.fetch(path)).status, path).toBe(200);
  expect(await owner.rows()).toMatchObject([{ subject: 'Old' }, { subject: 'Café' }]);
  expect(await owner.api.commands.run.mutate({ line: 'scan', folder: 'inbox' })).toMatchObject({ status: 0 });
  expect(await site.run(['backup', join(site.directory, 'backup')])).toMatchObject({ status: 0 });
  expect(await site.stop()).toBe(0);
});

test("core has just the documented exports, and the manual's example compiles and runs", async () => {
  const manual = readFileSync(join(installed, 'docs/library.md'), 'utf8');
  const project = join(prefix, 'lib/project');
  mkdirSync(project);
  const typeRoots = [join(REPOSITORY, 'node_modules/@types')];
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'], typeRoots };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  writeFileSync(join(project, 'example.mts'), /```ts\n(.*?)```/s.exec(manual)[1]);
  writeFileSync(join(project, 'wrong.mts'), "import { parseMessage } from 'mailhouse/core';\nparseMessage('text');\n");
  const complaints = await run(project, join(REPOSITORY, 'node_modules/.bin/tsc')).catch((error) => error.message);
  expect(complaints.match(/^.*error TS\d+/gm)).toEqual(['wrong.mts(2,14): error TS2345']);

  const example = (spec: string) => run(project, process.execPath, 'example.mjs', tree.path('inbox'), spec);
  expect(await example('unseen')).toBe('2 Café\n  from Sender at sender@example.net\n  with plan.txt, 6 bytes\n');
  expect(await example('9')).toBe("missing: message 9 doesn't exist\n");
  const listed = await run(
    project,
    process.execPath,
    '-e',
    "import('mailhouse/core').then((core) => console.log(Object.keys(core).join()))",
  );
  expect(listed.trim().split(',')).toEqual([...manual.matchAll(/^\| `(\w+)/gm)].map(([, name]) => name).sort());
});
