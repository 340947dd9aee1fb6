import { expect, test } from 'vitest';
import { catalogue } from './catalogue.ts';
import { referencePage } from './reference.ts';

test('docs/commands.md agrees with the switch tables (renew it with -u)', async () => {
  await expect(referencePage(await catalogue())).toMatchFileSnapshot('../../../docs/commands.md');
});
