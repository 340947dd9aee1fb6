import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SORTS } from '@mailhouse/core/sorting/list-order';
import { LiveIndex } from '@mailhouse/mailbox/index/live-index';
import { FolderOrder } from '@mailhouse/mailbox/lists/folder-order';
import { openConfinedTree, ownerOf } from '@mailhouse/mailbox/opening/owner';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { letter, Site } from '../server/site.fixture.ts';

const few = fc.nat(5);
const place = fc.tuple(fc.constantFrom('inbox', 'inbox', 'sent'), fc.integer({ min: 1, max: 14 }));
const change = fc.record({
  kind: fc.constantFrom('write', 'write', 'move', 'remove'),
  from: place,
  to: place,
  facts: fc.tuple(few, few, few),
  ids: fc.array(fc.noBias(fc.nat(150)), { minLength: 1, maxLength: 3 }),
});

test('an order that is mended after each change equals one made afresh', async () => {
  const site = new Site();
  const tree = site.tree('owner', { 'sent/1': letter('First') });
  const mount = { ...tree, address: 'owner@example.org', extraAddresses: [] };
  const opened = openConfinedTree(mount);
  const listener = { changed() {}, failed: (error) => Promise.reject(error) };
  const index = new LiveIndex(opened, join(site.directory, 'index.db'), ownerOf(opened, mount), listener);
  const orders = SORTS.flatMap((sort, at) =>
    [false, true].map((isGrouped) => {
      const arrangement = { folder: 'inbox', sort, isGrouped, isAscending: at % 2 === 0 };
      return { arrangement, mended: new FolderOrder(arrangement) };
    }),
  );
  let longest = 0;
  for (const changes of fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), { seed: 1, numRuns: 80 })) {
    for (const { kind, from, to, facts, ids } of changes) {
      const [folder, number] = from;
      const path = tree.path(from.join('/'));
      if (kind === 'move' && tree.messages(folder)[number]) renameSync(path, tree.path(to.join('/')));
      rmSync(path, { force: true });
      if (kind !== 'write') continue;
      const [own, ...others] = ids.map((id) => `<${id}@example.net>`);
      const fields = { From: `${facts[0]}@example.net`, Date: `${facts[1] + 1} Mar 2024 12:00 +0000` };
      tree.write(
        from.join('/'),
        letter(`S${facts[2]}`, { ...fields, 'Message-ID': own, References: others.join(' ') }),
      );
    }
    await index.use(async (mirror) => {
      await mirror.update('thorough');
      while (mirror.hasBacklog) mirror.work('inbox');
      for (const { arrangement, mended } of orders) {
        const fresh = await new FolderOrder(arrangement).numbersIn(mirror);
        expect(await mended.numbersIn(mirror), JSON.stringify(arrangement)).toEqual(fresh);
        if (arrangement.isGrouped) longest = Math.max(longest, fresh.length);
      }
    });
  }
  expect(longest).toBeGreaterThan(5);
  await index.close();
  await site.dispose();
});
