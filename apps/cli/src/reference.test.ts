import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalogue } from './catalogue.ts';
import { referencePage } from './reference.ts';

const repository = join(import.meta.dirname, '../../..');
const PAGE = 'docs/commands.md';

test(`${PAGE} agrees with the switch tables (renew it with -u)`, async () => {
  const formatted = execFileSync('node_modules/.bin/biome', ['format', `--stdin-file-path=${PAGE}`], {
    cwd: repository,
    input: referencePage(await catalogue()),
    encoding: 'utf8',
  });
  await expect(formatted).toMatchFileSnapshot(join(repository, PAGE));
});
