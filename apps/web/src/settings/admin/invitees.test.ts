import { expect, test } from 'vitest';
import { readInvitees } from './invitees.ts';

test.each([
  ['\uFEFFa@x.org\r\n\r\n b@x.org \r\n', [{ address: 'a@x.org' }, { address: 'b@x.org' }]],
  [
    '"Doe, A" <a@x.org>; B <b@x.org>, c@x.org',
    [{ address: 'a@x.org' }, { address: 'b@x.org' }, { address: 'c@x.org' }],
  ],
  ["Ann\tO'Neil\to'neil@x.org\tSales", [{ address: "o'neil@x.org" }]],
  ['a@x.org via a@home.example, b@x.org', [{ address: 'a@x.org', sendTo: 'a@home.example' }, { address: 'b@x.org' }]],
  ['a@x.org\nb.x.org', [{ address: 'a@x.org' }, { address: 'b.x.org' }]],
])('reads %j', (text, invitees) => expect(readInvitees(text)).toEqual(invitees));
