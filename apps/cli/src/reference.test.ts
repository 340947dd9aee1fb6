import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalogue } from './catalogue.ts';
import { referencePage } from './reference.ts';

const repository = join(import.meta.dirname, '../../..');
const PAGE = 'docs/commands.md';

test(`${PAGE} agrees with the switch tables (renew it with -u)`, async () => {
  await expect(referencePage(await catalogue())).toMatchFileSnapshot(join(repository, PAGE));
});
