import { expect, test } from 'vitest';
import { readSettings } from './settings.ts';

test.each([
  ['MAILHOUSE_PORT', '70000'],
  ['MAILHOUSE_URL', 'mail.example.org'],
  ['MAILHOUSE_URL', 'https://example.org/mail'],
  ['MAILHOUSE_SMTP_URL', 'smtp:relay'],
  ['MAILHOUSE_SMTP_URL', 'smtp://kim:100%hunter2@relay'],
  ['MAILHOUSE_SMTP_URL', 'smtp://kim:12#hunter2@relay'],
  ['MAILHOUSE_SMTP_URL', 'smtp://kim:12/hunter2@relay'],
  ['MAILHOUSE_LOG_LEVEL', 'loud'],
  ['MAILHOUSE_METRICS_TOKEN', 'hunter2'],
  ['MAILHOUSE_TRUSTED_PROXIES', 'true'],
  ['MAILHOUSE_TRUSTED_PROXIES', '::1, 0.0.0.0/0'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name} must (?!.*hunter2)`));
});

test('every wrong variable is named at once, and one that is not known is noted', () => {
  expect(() => readSettings({ MAILHOUSE_PORT: 'x', MAILHOUSE_FROM: 'x' })).toThrow(/MAILHOUSE_PORT.*MAILHOUSE_FROM/);
  const given = { MAILHOUSE_PROT: '1', MAILHOUSE_PORT: '1', MAILHOUSE_MAX_MIME_DEPTH: '8', EDITOR: 'vi' };
  expect(readSettings(given).unknownVariables).toEqual(['MAILHOUSE_PROT']);
});
