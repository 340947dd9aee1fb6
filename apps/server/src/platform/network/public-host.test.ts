import { expect, test } from 'vitest';
import { isPublicAddress } from './public-host.ts';

test.each([
  ...['127.0.0.1', '0.0.0.0', '10.1.2.3', '172.16.0.1', '192.168.1.1', '100.64.0.1', '169.254.1.1', '224.0.0.1'],
  ...['::', '::1', 'fe80::1', 'fd00::1', '::ffff:10.0.0.1', '::10.0.0.1', '64:ff9b::a00:1', '2002:a00:1::'],
])('%s is not public', (address) => expect(isPublicAddress(address)).toBe(false));

test.each(['172.32.0.1', '11.0.0.1', '::ffff:11.0.0.1', '2a00::1'])('%s is public', (address) =>
  expect(isPublicAddress(address)).toBe(true),
);
