import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { runUnattended } from './run-unattended.ts';

test('a program that does not end is killed, and the reason is given', async () => {
  const options = { input: new Uint8Array(), directory: tmpdir(), environment: {}, seconds: 0.05 };
  expect(await runUnattended(['sleep', '600'], options)).toBe('killed after 0.05 seconds');
});
