import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transform } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { confirmedClient } from './people.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const ROOT = join(import.meta.dirname, '../..');
const run = promisify(execFile);

test('the example in docs/api.md passes the type checker, and runs with either kind of token', async () => {
  const site = new Site();
  mkdirSync(join(ROOT, 'test-results'), { recursive: true });
  const directory = mkdtempSync(join(ROOT, 'test-results/api-example-'));
  onTestFinished(async () => {
    rmSync(directory, { recursive: true });
    await site.dispose();
  });
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'));
  // Inside the checkout, `mailhouse/api` is the package's own export. Its declarations are checked too.
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'esnext', types: ['node'] };
  const project = { compilerOptions, files: ['example.ts', 'wrong.ts'] };
  writeFileSync(
    join(directory, 'wrong.ts'),
    example.replace('offset: 0', "offset: '0'").replace('?.problem', '?.flaw'),
  );
  // A key is a plain string to a client, coming and going.
  writeFileSync(
    join(directory, 'example.ts'),
    `${example}\nrows.push(...rows.map((row) => ({ ...row, key: 'a', epoch: 'b' })));`,
  );
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify(project));
  writeFileSync(join(directory, 'example.js'), (await transform(example, { loader: 'ts' })).code);
  const checked = await run(join(ROOT, 'node_modules/.bin/tsc'), ['-p', directory]).catch((error) => error);
  expect(checked.stdout.replace(/^\S*\/(\S+)\(.*?(TS\d+).*/gm, '$1 $2')).toBe('wrong.ts TS2322\nwrong.ts TS2339\n');
  const declarations = readFileSync(join(ROOT, 'apps/server/dist/public-api.d.ts'), 'utf8');
  expect(declarations.match(/(?:from |import\()["'][^"']+/g)).toEqual(["from '@trpc/server"]);

  const tree = site.tree('owner', { 'inbox/1': letter('First'), 'inbox/2': letter('Second') });
  site.addUser('owner@example.org', tree);
  const { account } = (await confirmedClient(await site.start(), 'owner@example.org')).api;
  const runWith = async (access) => {
    const { token } = await account.createToken.mutate({ name: access, access });
    const env = { MAILHOUSE_URL: site.origin, MAILHOUSE_TOKEN: token };
    return run(process.execPath, [join(directory, 'example.js')], { env }).catch((error) => error);
  };
  const listing = '1 sender@example.net First\n2 sender@example.net Second\n';
  expect(await runWith('read')).toMatchObject({ stdout: listing, stderr: expect.stringContaining('read-only') });
  expect((await runWith('full')).stdout).toBe(`${listing}Flagged.\n`);
  expect(tree.read('inbox/.mh_sequences')).toBe('flagged: 2\n');
});
