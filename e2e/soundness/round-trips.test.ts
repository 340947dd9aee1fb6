import { parseAliases } from '@mailhouse/core/aliases/alias-file';
import { listAliases } from '@mailhouse/core/aliases/expand';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import { leaf, multipart } from '@mailhouse/core/mime/mail.fixture';
import { parseParameterized } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import { readPartTree } from '@mailhouse/core/mime/part-tree';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import { formatSequenceFile, parseSequenceFile } from '@mailhouse/core/sequences/sequence-file';
import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsers, sourceOf } from './parsers.fixture.ts';
import { trials } from './trials.fixture.ts';

const MESSAGES = Array.from({ length: 30 }, (_, at) => at + 1);
const someMessages = fc.subarray(MESSAGES, { minLength: 1 });
const names = fc.stringMatching(/^[a-z][a-z0-9]{0,5}$/).filter((name) => name !== 'cur');
const prose = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => text === text.trim());

test('sequences that are written read back the same', () => {
  const entries = fc.array(fc.tuple(names, someMessages));
  const property = fc.property(entries, (written) => {
    const file = {
      sequences: new Map(written.map(([name, all]) => [name, new Set(all)])),
      foreignLines: ['note: kept'],
    };
    expect(parseSequenceFile(formatSequenceFile(file), MESSAGES, [])).toEqual(file);
  });
  fc.assert(property, trials());
}, 0);

test('a sequence file that has been rewritten once stays as it is', () => {
  // A byte-order mark means something else on the first line than below it.
  const syntax = parsers.sequences.words.filter((word) => word !== '\ufeff');
  const rewrite = (text: string) => formatSequenceFile(parseSequenceFile(text, MESSAGES, []));
  const property = fc.property(fc.array(fc.constantFrom(...syntax), { maxLength: 20 }), (words) => {
    const once = rewrite(words.join(''));
    expect(rewrite(once)).toBe(once);
  });
  fc.assert(property, { ...trials(), examples: [[['cur: 1\n\n\t3']]] });
}, 0);

test('ranges, given as message specs, name their messages', () => {
  const property = fc.property(someMessages, (numbers) => {
    const specs = formatRanges(numbers).split(' ');
    expect(expandSpecs({ messages: MESSAGES, sequences: new Map() }, specs)).toEqual(numbers);
  });
  fc.assert(property, trials());
}, 0);

test('aliases that are written list with their addresses', () => {
  const member = fc.tuple(fc.stringMatching(/^[\w ,;:<>()é]*$/), names).map(([name, user]) => `"${name}" <${user}@x>`);
  const alias = fc.record({ name: names, addresses: fc.uniqueArray(member, { minLength: 1 }) });
  const book = fc.uniqueArray(alias, { selector: ({ name }) => name });
  const property = fc.property(book, fc.constantFrom(', ', ',\\\n\t', ',\\\r\n '), (written, comma) => {
    const text = written.map(({ name, addresses }) => `${name}: ${addresses.join(comma)}\n`).join('');
    expect(listAliases(parseAliases([{ file: 'aliases', text }], undefined))).toEqual(written);
  });
  fc.assert(property, trials());
}, 0);

test('a parameter reads back, quoted or in sections', () => {
  const property = fc.property(prose, fc.nat(20), (value, cut) => {
    const bytes = [...Buffer.from(value)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`);
    const sections = `n*1*=${bytes.slice(cut).join('')}; n*0*=utf-8''${bytes.slice(0, cut).join('')}`;
    for (const written of [`n="${value.replace(/["\\]/g, '\\$&')}"`, sections]) {
      expect(parseParameterized(`a/b; ${written}`).parameters).toEqual([{ name: 'n', value }]);
    }
  });
  fc.assert(property, trials());
}, 0);

test('text in encoded words reads back', () => {
  const property = fc.property(fc.array(prose), (pieces) => {
    const words = pieces.map((piece) => `=?utf-8?b?${Buffer.from(piece).toString('base64')}?=`);
    expect(decodeHeaderText(words.join('\n '))).toBe(pieces.join(''));
  });
  fc.assert(property, trials());
}, 0);

test('a tree of parts reads back with every body as it was', () => {
  type Shape = string | Shape[];
  const body = fc.array(fc.constantFrom('a', '\n', '--', '--b', '\r\na', ' ', '\udce9')).map((each) => each.join(''));
  const { shape } = fc.letrec<{ shape: Shape }>((tie) => ({
    shape: fc.oneof({ maxDepth: 4 }, body, fc.array(tie('shape'), { minLength: 1, maxLength: 3 })),
  }));
  const write = (part: Shape) => (Array.isArray(part) ? multipart('mixed', ...part.map(write)) : leaf('a/b', part));
  const property = fc.property(shape, (written) => {
    const source = sourceOf(write(written));
    const shapeOf = ({ children, header, end }: Part): Shape =>
      children.length > 0 ? children.map(shapeOf) : decodeLossless(source.read(header.bodyStart, end));
    expect(shapeOf(readPartTree(source))).toEqual(written);
  });
  fc.assert(property, trials());
}, 0);
