import { expect, test } from 'vitest';
import { readEnvelope } from '../reading/envelope.ts';
import { encodeLossless } from '../text/lossless.ts';
import { bytesSource } from './byte-source.ts';
import { readHeader } from './header.ts';
import { receivedAt } from './received.ts';

const on = (day) => `${day} Mar 2024 12:00:00 +0000`;
const seconds = (day) => Date.UTC(2024, 2, day, 12) / 1000;

test.each([
  ['the first Received', `Received: by a;\n\t${on(5)} (UTC)\nReceived: by b; ${on(4)}\nDate: ${on(1)}`, 5],
  ['a Delivery-Date above it', `Delivery-Date: ${on(6)}\nReceived: by a; ${on(5)}`, 6],
  ["not the sender's Delivery-Date", `Received: by a; ${on(5)}\nDelivery-Date: ${on(9)}`, 5],
  ['the Date, if Received has none', `Received: by a\nDate: ${on(1)}`, 1],
  ["the file's time, for a Date in the future", `Date: ${on(30)}`, 20],
  ["the file's time, if nothing tells", 'Subject: none', 20],
])('a message was received at %s', (_, fields, day) => {
  const header = readHeader(bytesSource(encodeLossless(`${fields}\n\n`)));
  expect(receivedAt(header, readEnvelope(header).date, seconds(20))).toBe(seconds(day));
});
