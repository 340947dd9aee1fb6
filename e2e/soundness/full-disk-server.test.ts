import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../server/client.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { Relay } from '../server/relay.fixture.ts';
import { OWNER, patiently } from '../server/sender.fixture.ts';
import { letter, MailTree, Site } from '../server/site.fixture.ts';
import { describeWithDisks, FULL, mayMount, smallDisks } from './small-disks.fixture.ts';

/** As SQLite words it. The limit on file size stops writes to the tree too. */
const DATABASE_FULL = mayMount ? /disk is full/ : /disk I\/O error|file too large/i;
const TO = { From: OWNER, To: 'kim@example.net', Fcc: '+sent', Subject: 'Out' };

/** A server whose tree and data directory are each on a small disk. `fill` fills the one called `place`. */
async function serverOnSmallDisks(place: 'home' | 'data') {
  const relay = await new Relay().start();
  const site = new Site({ MAILHOUSE_SMTP_URL: relay.url, MAILHOUSE_RETRY_SECONDS: '1', MAILHOUSE_LMTP_PORT: '0' });
  onTestFinished(() => site.dispose().then(() => relay.stop()));
  const places = { home: join(site.directory, 'home'), data: site.data };
  const disks = await smallDisks(places.home, places.data);
  site.launcher = disks.launcher();
  const tree = new MailTree(disks.reach(places.home), { 'inbox/1': letter('One'), 'inbox/2': letter('Two') });
  tree.write('done/1', letter('Done'));
  tree.write('inbox/.mh_sequences', 'unseen: 1\n');
  site.addUser(OWNER, { profile: join(places.home, '.mh_profile') });
  if (place === 'data') site.launcher.push('sh', '-c', `exec "$@" 2>>'${site.data}/log'`, 'sh');
  const client = await Client.signedIn(await site.start(), OWNER);
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  const queue = () => expect.poll(() => client.api.outbox.list.query(), patiently);
  const [fill, free] = [
    () => disks.fill(places[place], site.processId),
    () => disks.free(places[place], site.processId),
  ];
  return { relay, site, tree, client, queue, fill, free };
}

describeWithDisks('a server says what is wrong, loses nothing and heals', () => {
  // The limit on file size can't spare the data directory.
  test.runIf(mayMount)('when the disk of the mail is full', async () => {
    const { relay, site, tree, client, queue, fill, free } = await serverOnSmallDisks('home');
    const refile = { type: 'refile', messages: [await client.reference('One')], to: 'done' };
    const draft = await client.save(TO, { body: 'First words.\n' });
    fill();

    expect(await deliver(site, letter('New'))).toEqual([451]);
    await expect.poll(() => site.output).toMatch(/ENOSPC|EFBIG/);
    expect(await client.apply(refile)).toContain(FULL);
    await expect(client.save(TO, { body: 'More words.\n', replaces: draft })).rejects.toThrow(FULL);
    expect(await (await client.upload('a', 'text')).text()).toContain(FULL);
    await client.api.outbox.add.mutate({ id: 'the send', draft });
    await queue().toMatchObject([{ state: 'sent', problem: expect.stringMatching(`No copy was filed.*${FULL}`) }]);
    expect((await client.rows()).map(({ subject }) => subject)).toEqual(['One', 'Two']);
    expect([tree.subjects('done'), tree.read('drafts/1')]).toEqual([['Done'], expect.stringContaining('First words.')]);

    free();
    expect(await deliver(site, letter('New'))).toEqual([250]);
    expect(await client.apply(refile)).toBeUndefined();
    expect([tree.subjects('inbox'), tree.subjects('done')]).toEqual([
      ['Two', 'New'],
      ['Done', 'One'],
    ]);
    expect(relay.received).toHaveLength(1);
  });

  test('when the disk of its data and its log is full', async () => {
    const { relay, site, tree, client, queue, fill, free } = await serverOnSmallDisks('data');
    const refile = { id: 'the refile', type: 'refile', messages: [await client.reference('One')], to: 'done' };
    const send = { id: 'the send', draft: await client.save(TO) };
    fill();

    // The spool is on that disk too, and only a small message does without it.
    expect(await deliver(site, letter('Large', {}, 'A line.\n'.repeat(50_000)))).toEqual([451]);
    const [reply] = await deliver(site, letter('Small'));
    const small = reply === 250 ? ['Small'] : [];
    expect(tree.subjects('inbox')).toEqual(['One', 'Two', ...small]);
    await expect(client.apply(refile)).rejects.toThrow(DATABASE_FULL);
    await expect(client.api.outbox.add.mutate(send)).rejects.toThrow(DATABASE_FULL);
    await expect(Client.signedIn(site, OWNER)).rejects.toThrow(DATABASE_FULL);

    free();
    // A browser keeps what failed in its queue, and sends it again under the same id.
    expect(await client.apply(refile)).toBeUndefined();
    await client.api.outbox.add.mutate(send);
    expect(await deliver(site, letter('New'))).toEqual([250]);
    await queue().toEqual([]);
    const rows = await (await Client.signedIn(site, OWNER)).rows();
    expect(rows.map(({ subject }) => subject)).toEqual(['Two', ...small, 'New']);
    expect([tree.subjects('done'), tree.subjects('sent'), relay.received.length]).toEqual([
      ['Done', 'One'],
      ['Out'],
      1,
    ]);
  });
});
