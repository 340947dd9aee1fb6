import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { external } from './mime-mail.fixture.ts';
import { Twins } from './twins.fixture.ts';

// The access programs are scripts that only write down how they were called.
const programs = {
  'get-url': '#!/bin/sh\necho "$@" >>"$HOME/calls"; echo fetched\n',
  'get-ftp': '#!/bin/sh\necho "$1 $2 $4 $5 $7" >>"$HOME/calls"; echo fetched >"$6"\n',
};
const profile = 'nmh-access-url: $HOME/get-url\nnmh-access-ftp: get-ftp\n';
const URL_ACCESS = 'access-type=url; url="https://files.invalid/ report"';
const ENTRY = 'report%2f1@example.org';

describeWithNmh('mhstore on a message/external-body', () => {
  test.each([
    [URL_ACCESS, ''],
    [URL_ACCESS, '-type text'],
    [URL_ACCESS, '-type text -type message'],
    ['access-type=anon-ftp; site=files.invalid; directory=pub; name=report; mode=ascii', ''],
    ['access-type=local-file; name="/etc/passwd"', ''],
  ])('%s %s', (access, switches) => {
    const files = { ...programs, ...folderFiles('inbox', [external(access)]) };
    new Twins({ files, profile }).compare(`PATH=$HOME:$PATH mhstore 1 ${switches}`);
  });
});

describe('the cache of external contents', () => {
  const homeWith = (message = external(URL_ACCESS), entries = '') =>
    new Home({ files: { ...programs, ...folderFiles('inbox', [message]) }, profile: profile + entries });
  const fetches = (home: Home) => home.snapshot().calls?.match(/\n/g)?.length ?? 0;
  const innerLine = (home: Home, switches: string) => home.run('ours', `mhlist 1 ${switches}`).stdout.split('\n')[2];

  test.each([
    ['private', '', `Mail/.cache/${ENTRY}`, '600'],
    ['private', 'nmh-private-cache: mine\n', `Mail/mine/${ENTRY}`, '600'],
    ['public', 'nmh-cache: ../ours\n', `ours/${ENTRY}`, '644'],
  ])('-wcache %s with %j keeps what -rcache then reads', (policy, entries, path, mode) => {
    const home = homeWith(undefined, entries);
    home.run('ours', `mhstore 1 -wcache ${policy}`);
    expect(home.snapshot()[path]).toBe(`${mode} x1 fetched\n`);
    expect(home.run('ours', `mhstore 1 -rcache ${policy} -outfile -`).stdout).toBe('fetched\n');
    expect(innerLine(home, `-rcache ${policy}`)).toMatch(/^ +text\/plain +8$/);
    for (const other of ['never', 'ask', policy === 'public' ? 'private' : 'public']) {
      expect(innerLine(home, `-rcache ${other}`)).toMatch(/^ +text\/plain +$/);
    }
    expect(fetches(home)).toBe(1);
  });

  test('without a terminal nothing is cached by default, and listing never fetches', () => {
    const home = homeWith();
    home.run('ours', 'mhlist 1 -check -rcache private -wcache private');
    expect(fetches(home)).toBe(0);
    home.run('ours', 'mhstore 1; mhstore 1 -wcache never');
    expect([fetches(home), home.snapshot()['Mail/.cache/']]).toEqual([2, undefined]);
  });

  test('on a terminal it asks before fetching, caching and using a copy', () => {
    const home = homeWith();
    const { stdout } = home.run('ours', ['script', '-qec', 'mhstore 1; mhlist 1', '/dev/null'], { input: 'y\ny\ny\n' });
    expect(stdout).toMatch(/Retrieve https:.*\? .*Cache a copy as .*\? .*Use the cached copy .*\? .*text\/plain +8/s);
  });

  test('-check verifies the cached copy', () => {
    const sum = createHash('md5').update('fetched\r\n').digest('base64');
    const home = homeWith(external(URL_ACCESS, `Content-ID: <id>\nContent-MD5: ${sum}`));
    expect(home.run('ours', 'mhstore 1 -check -noverbose -wcache private').stderr).toBe('');
    home.write('Mail/.cache/id', 'changed\n');
    expect(home.run('ours', 'mhlist 1 -check -rcache private').stderr).toContain('does not match its Content-MD5');
  });

  test('a Content-ID cannot name a file outside the cache', () => {
    const home = homeWith(external(URL_ACCESS, 'Content-ID: <../../up>'));
    home.run('ours', 'mhstore 1 -wcache private');
    expect(Object.keys(home.snapshot('Mail/.cache'))).toEqual(['Mail/.cache/%2e.%2f..%2fup']);
  });

  test.each([
    [external(URL_ACCESS), '-rcache p', '-rcache p ambiguous'],
    [external(URL_ACCESS), '-wcache always', '-wcache always unknown'],
    [external('access-type=url; url="-o x"'), '', 'unsafe url parameter'],
    [external('access-type=mail-server; server="files@example.invalid"'), '', 'must be asked for by mail'],
    [external('access-type=pigeon'), '', 'unknown access-type "pigeon"'],
  ])('fails without fetching, case %#', (message, switches, complaint) => {
    const home = homeWith(message);
    const { stderr, status } = home.run('ours', `mhstore 1 ${switches}`);
    expect([stderr, status, fetches(home)]).toEqual([expect.stringContaining(complaint), 1, 0]);
  });
});
