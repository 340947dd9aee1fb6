import { expect, test } from 'vitest';
import { misleadingLinks } from './misleading-links.ts';

test.each([
  ['https://bank.com/login', 'https://bank.com.thief.net/', 'bank.com.thief.net'],
  ['Visit www.bank.com now', 'https://bank.com@thief.net/', 'thief.net'],
  ['ba\u200bnk.com', 'https://notbank.com/', 'notbank.com'],
  ['bank.com', 'https://b\u0430nk.com/', 'xn--bnk-6cd.com'],
])('%s misleads when it goes to %s', (text, href, actual) => {
  expect(misleadingLinks([{ text, href }])).toEqual([{ claimed: 'bank.com', actual }]);
});

test.each([
  ['Read more', 'https://example.net/'],
  ['www.Bank.com', 'https://login.bank.com/x'],
  ['README.md', 'https://example.net/README.md'],
  ['kim@bank.com', 'mailto:kim@bank.com'],
])('%s is fair when it goes to %s', (text, href) => {
  expect(misleadingLinks([{ text, href }])).toEqual([]);
});
