import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { decodeEncodedWords } from '../mime/encoded-words.ts';
import { concatBytes, decodeLossless, encodeLossless } from '../text/lossless.ts';
import { sourceContent } from './content.ts';
import { planPosting } from './plan.ts';
import { redistribution } from './redistribution.ts';

const source = (text: string) => bytesSource(encodeLossless(text));
const textOf = (content) => decodeLossless(concatBytes([...content]));
const plan = (fields: string, options = {}) =>
  planPosting(source(`From: me@x\n${fields}\n\nbody\n`), { date: 'now', ...options });

test.each(['plain', 'mime'])('no copy names a blind recipient, with %s encapsulation', (bccStyle) => {
  const { submissions, copy } = plan('BCC : b1@x,\r\n b2@x\nTo: a@x, List: l@x;\ndcc: d@x, A@x', { bccStyle });
  expect(submissions.map(({ recipients }) => recipients.map(({ address }) => address))).toEqual([
    ['a@x', 'l@x', 'd@x'],
    ['b1@x', 'b2@x'],
  ]);
  for (const content of [sourceContent(copy), ...submissions.map((each) => each.content)]) {
    expect(textOf(content)).toContain('To: a@x, List: ;\n');
    expect(textOf(content)).not.toMatch(/(?:b1|b2|l|d)@x/);
  }
});

test('a carriage return starts no field', () => {
  expect(textOf(plan('To: a@x\nSubject: s\rReply-To: e@x').submissions[0].content)).toContain('s Reply-To');
});

test('a name without a domain can be refused', () => {
  expect(() => plan('To: a@x, bob', { requireDomain: true })).toThrow('"bob" in To: it has no domain');
});

test('the boundary of a blind copy is not one that the message holds', () => {
  const draft = source('From: me@x\nBcc: b@x\n\n------- =_blind0\n------- =_blind12--\n');
  const [{ content }] = planPosting(draft, { date: 'now', bccStyle: 'mime' }).submissions;
  expect(textOf(content)).toContain('boundary="----- =_blind2"');
});

test('a redistribution goes only to its Resent- fields, and shows no blind field of the original', () => {
  const original = source('From: not an address\nTo: t@x\nBcc: b@x\nResent-Bcc: c@x\nFcc: f\nResent-To: r@x\n\ntext\n');
  const merged = redistribution(source('Resent-From: me@x\nResent-To: a@x\n'), original);
  const { submissions, fcc } = planPosting(merged, { date: 'now', isResent: true });
  expect([submissions.flatMap(({ recipients }) => recipients.map(({ address }) => address)), fcc]).toEqual([
    ['a@x'],
    [],
  ]);
  expect(textOf(submissions[0].content)).toBe(
    'From: not an address\nTo: t@x\nPrev-Resent-To: r@x\nResent-From: me@x\nResent-To: a@x\nResent-Date: now\n\ntext\n',
  );
});

test('a large body is read a little at a time', () => {
  const head = encodeLossless('From: me@x\nTo: a@x\nBcc: b@x\n\n');
  const bytes = concatBytes([head, new Uint8Array(3_000_000).fill(0x0a)]);
  let largest = 0;
  const read = (start: number, end: number) => {
    largest = Math.max(largest, end - start);
    return bytes.subarray(start, end);
  };
  const { submissions } = planPosting({ size: bytes.length, read }, { date: 'now' });
  expect(submissions.map(({ content }) => textOf(content).length > 3_000_000)).toEqual([true, true]);
  expect(largest).toBeLessThan(300_000);
});

test.each([true, false])('names from aliases are encoded, with format %s', (format) => {
  const aliases = [
    { name: 'z', isVisible: false, members: ['"Zoë (Z.) O\'Ü_😀😀😀😀😀😀" <z@x>', 'y@x (J\udcfcrgen)'] },
  ];
  const text = textOf(plan('To: z', { aliases, format }).submissions[0].content);
  expect(text).not.toMatch(/[^\0-\x7f]|\S{78}/);
  expect(decodeEncodedWords(text)).toMatch(/To: Zoë \(Z\.\) O'Ü_(?:😀){6} <z@x>,\s+y@x \(Jürgen\)/);
});
