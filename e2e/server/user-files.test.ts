import { chmodSync, existsSync, lstatSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const PROFILE = '#: mine\nEditor: vi\nsignature: Old\n  Name\ncontext: scan.context\nAliasfile: friends\n';
const ALIASES = '; people\r\nkim: kim@example.net,\\\r\n  kim@example.com\r\nstaff: =wheel\r\n< more\r\n';

const site = new Site();
const tree = site.tree('owner', { 'inbox/1': letter('Hello'), friends: ALIASES, more: '' }, PROFILE);
const fresh = site.tree('member');
let api: Client['api'];
let member: Client['api'];

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  site.addUser('member@example.org', fresh);
  api = (await Client.signedIn(await site.start(), 'owner@example.org')).api;
  member = (await Client.signedIn(site, 'member@example.org')).api;
});
afterAll(() => site.dispose());

test('a form is saved where the terminal finds it, unless the terminal has changed it', async () => {
  const save = (text, was, name = 'scan.mine') => api.forms.save.mutate({ name, text, was });
  await save('%(msg) %{subject}', null);
  expect(await tree.ours('scan -form scan.mine')).toBe('1 Hello\n');
  tree.write('scan.mine', 'theirs');
  await expect(save('ours', '%(msg) %{subject}')).rejects.toThrow('changed elsewhere');
  expect((await api.forms.list.query()).forms).toEqual([{ name: 'scan.mine', text: 'theirs' }]);
  await save(null, 'theirs');
  expect(existsSync(tree.path('scan.mine'))).toBe(false);

  symlinkSync('inbox/1', tree.path('scan.link'));
  await expect(save('x', letter('Hello'), 'scan.link')).rejects.toThrow('is a symbolic link');
  await expect(save('x', null, 'scan.context')).rejects.toThrow('uses scan.context for something else');
  for (const name of ['context', 'mhn.defaults', '../.mh_profile']) {
    await expect(save('x', null, name)).rejects.toThrow('A form is called');
  }
  await expect(save('Attach: /etc/passwd\n--------\n', null, 'replcomps')).rejects.toThrow('the field Attach');
  await expect(save('body:format', null, 'mhl.reply')).rejects.toThrow('through a program');
});

test('only allow-listed profile entries change, and every other line stays', async () => {
  renameSync(tree.profile, `${tree.profile}.real`);
  symlinkSync('.mh_profile.real', tree.profile);
  chmodSync(tree.profile, 0o640);
  const set = (name, value, was = '', by = api) => by.profile.set.mutate({ changes: [{ name, value, was }] });
  await set('Signature', 'Ada Lovelace', 'Old   Name');
  await set('scan', '-form scan.time -width 120');
  const expected = `Path: Mail\n${PROFILE.replace('Old\n  Name', 'Ada Lovelace')}scan: -form scan.time -width 120\n`;

  await expect(set('Signature', 'Other', 'Old   Name')).rejects.toThrow('changed elsewhere');
  for (const name of ['rmmproc', 'postproc', 'Editor', 'Path', 'context', 'Aliasfile', 'mhshow-show-text']) {
    await expect(set(name, 'id')).rejects.toThrow('only in the terminal');
  }
  const bad = {
    Signature: 'A\nrmmproc: id',
    repl: '-editor id',
    show: '-form /etc/passwd',
    Inbox: '/tmp',
    'Draft-Folder': 'a/../../b',
  };
  for (const [name, value] of Object.entries(bad))
    await expect(set(name, value)).rejects.toThrow(/must be|folder name/);
  await expect(set('Alternate-Mailboxes', 'owner@example.org', '', member)).rejects.toThrow('Only an admin');

  expect(readFileSync(tree.profile, 'utf8')).toBe(expected);
  expect([lstatSync(tree.profile).isSymbolicLink(), lstatSync(`${tree.profile}.real`).mode & 0o777]).toEqual([
    true,
    0o640,
  ]);
});

test('an alias is edited in place, and can name no file, group or command', async () => {
  const set = (name, addresses, was = null) => api.aliases.set.mutate({ contact: { name, addresses }, was });
  const [kim] = await api.aliases.list.query();
  await set('kim', '<kim@example.net>', kim);
  await set('team', 'kim, Zoë Lee <zoe@example.net>');
  const expected =
    '; people\r\nteam: kim, Zoë Lee <zoe@example.net>\r\nkim: kim@example.net\r\nstaff: =wheel\r\n< more\r\n';

  await expect(set('kim', 'x@example.net', kim)).rejects.toThrow('changed elsewhere');
  await expect(set('KIM', 'x@example.net')).rejects.toThrow('already an alias');
  await expect(set('kim', 'team', { name: 'kim', addresses: 'kim@example.net' })).rejects.toThrow('team');
  for (const addresses of [
    '< /etc/passwd',
    '=root',
    '+root',
    '*',
    '"|id"@a',
    '/tmp/x',
    'a@b\n< /etc/passwd',
    'a@b\\',
  ]) {
    await expect(set('bad', addresses), addresses).rejects.toThrow('neither an address nor an alias');
  }
  await expect(set('< /etc/passwd', 'a@b')).rejects.toThrow('one word');
  const staff = { name: 'staff', addresses: '=wheel' };
  await expect(api.aliases.set.mutate({ contact: null, was: staff })).rejects.toThrow('remove it in the terminal');
  expect(tree.read('friends')).toBe(expected);

  writeFileSync(tree.path('friends'), '#!/bin/sh\n');
  await expect(set('new', 'a@example.net')).rejects.toThrow('is a program');

  await member.aliases.set.mutate({ contact: { name: 'lee', addresses: 'lee@example.net' }, was: null });
  expect(await fresh.ours('ali lee')).toBe('lee@example.net\n');
});
