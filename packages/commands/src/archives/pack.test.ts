import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { packArchive } from './pack.ts';

test('every name of a file with hard links is packed', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'mailhouse-pack-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const shell = (line: string, input?: Buffer) => execFileSync('sh', ['-ec', line], { cwd, input, encoding: 'utf8' });
  shell('mkdir -p d/a d/b d/c out; for i in $(seq 9); do echo $i > d/a/$i; done');
  shell('ln d/a/9 d/b/1; ln d/a/9 d/c/1; ln d/a/1 d/z');
  expect(shell('tar xf - -C out; diff -r d out/d; cat out/d/z', await buffer(packArchive(cwd, ['d'])))).toBe('1\n');
});
