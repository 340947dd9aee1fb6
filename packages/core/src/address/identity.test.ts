import { expect, test } from 'vitest';
import { identityOf, isOwnAddress } from './identity.ts';

const login = { user: 'ada', host: 'here.example', fullName: 'Ada Lovelace' };
const identity = (entries: Record<string, string>, more = {}) =>
  identityOf(new Map(Object.entries(entries)), { ...login, ...more });

test('the mailbox comes from Local-Mailbox, else $SIGNATURE, else Signature, else the account', () => {
  const signed = { Signature: 'A. Lovelace' };
  expect(identity({ ...signed, 'Local-Mailbox': 'Me <me@x>' }).localMailbox).toBe('Me <me@x>');
  expect(identity(signed, { signature: 'Countess' }).localMailbox).toBe('Countess <ada@here.example>');
  expect(identity(signed).localMailbox).toBe('"A. Lovelace" <ada@here.example>');
  expect(identity({}).localMailbox).toBe('Ada Lovelace <ada@here.example>');
  expect(identity({}, { fullName: '' }).localMailbox).toBe('ada@here.example');
});

test.each([
  ['ada', true],
  ['Ada <ADA@HERE.example>', true],
  ['ada@elsewhere.example', false],
  ['countess@anywhere.example', true],
  ['ada+lists@mail.example.net', true],
  ['ada+lists@example.net', false],
  ['', false],
])('%j is own: %s', (address, expected) => {
  expect(isOwnAddress(identity({ 'Alternate-Mailboxes': 'countess, ada+*@*.example.net' }), address)).toBe(expected);
});
