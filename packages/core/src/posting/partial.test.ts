import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { concatBytes, decodeLossless, encodeLossless } from '../text/lossless.ts';
import { joinPieces, orderPieces, pieceOf, splitDraft } from './partial.ts';

test.each([1, 7, 50])('pieces of %i bytes join again, in any order and with repeats', (size) => {
  const body = `\nfirst\n\n${'long '.repeat(30)}\n--------\nFrom: x\nno end`;
  const draft = bytesSource(encodeLossless(`To: a@x\nSubject: s\nContent-Type: text/x\n--------\n${body}`));
  const pieces = splitDraft(draft, 'id@x', size).map((content) => {
    const source = bytesSource(concatBytes([...content]));
    return { ...pieceOf(readHeader(source)), source };
  });
  const joined = joinPieces(orderPieces([...pieces.toReversed(), pieces[0]]).map(({ source }) => source));
  expect(decodeLossless(concatBytes([...joined]))).toBe(
    `To: a@x\nSubject: s\nContent-Type: text/x\nMessage-ID: <id@x>\n\n${body}`,
  );
});

test.each([
  [[[2], [6, 6]], 'missing parts 1 3-5 of 6'],
  [[[1], [3]], 'missing part 2 and the last part'],
  [[[1]], 'missing the last part'],
  [
    [
      [1, 2],
      [2, 3],
    ],
    'disagree',
  ],
  [[[1, 1], [2]], 'disagree'],
])('%j is not whole', (pieces, complaint) => {
  expect(() => orderPieces(pieces.map(([number, total]) => ({ id: 'x', number, total })))).toThrow(complaint);
});
