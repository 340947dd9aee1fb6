import { mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { appendToMaildrop } from './append.ts';
import { packedMessage } from './pack.ts';
import { readMaildrop } from './read.ts';
import { type MaildropFormat, splitMaildrop } from './split.ts';

const CTIME = 'Mon Jan  1 00:00:00 2001';
const FROM = `From kim@example.org ${CTIME}\n`;
const MARK = '\x01\x01\x01\x01\n';

const scratch = mkdtempSync(join(tmpdir(), 'mailhouse-'));
afterAll(() => rmSync(scratch, { recursive: true }));
let count = 0;

function file(text: string | Uint8Array, path = join(scratch, String(++count))): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

// Array.from reads each message before it asks for the next.
const messagesIn = (path: string) =>
  Array.from(readMaildrop(path), ({ source }) => Buffer.from(source.read(0, source.size + 9)).toString());
const packed = (text: string, format: MaildropFormat) => packedMessage(bytesSource(Buffer.from(text)), format, CTIME);
const append = (path: string, chunks: Iterable<Uint8Array>, format: MaildropFormat = 'mbox') =>
  appendToMaildrop(path, chunks, { format, lockMethod: 'fcntl', mode: 0o600 });

describe('reading', () => {
  test.each([
    ['an mbox', `${FROM}A: 1\n\nx\nFrom here\n\n${FROM}A: 2\n\n`, ['A: 1\n\nx\nFrom here\n', 'A: 2\n']],
    ['CRLF and a byte-order mark', '\ufeff\r\nFrom - x\r\nA: 1\r\n\r\nFrom - y\r\nA: 2', ['A: 1\r\n', 'A: 2']],
    ['an mbox without empty lines', `${FROM}A: 1\n\nx\n${FROM}A: 2\n`, ['A: 1\n\nx\n', 'A: 2\n']],
    ['MMDF', `${MARK}A: 1\n${MARK}${MARK}A: 2\n\nFrom x\n${MARK}\n`, ['A: 1\n', 'A: 2\n\nFrom x\n']],
    ["nmh's MMDF of a message with no last newline", `${MARK}A: 1${MARK}${MARK}A: 2${MARK}`, ['A: 1', 'A: 2']],
    ['a single message', 'A: 1\n\nx\n\nFrom here\n', ['A: 1\n\nx\n\nFrom here\n']],
    ['an empty file', '', []],
  ])('%s', (_name, text, messages) => {
    expect(messagesIn(file(text))).toEqual(messages);
  });

  test.each([
    ['UTF-16', Buffer.from(`\ufeff${FROM}A: 1\n`, 'utf16le')],
    ['UTF-16', Buffer.from(`${FROM}A: 1\n`, 'utf16le').swap16()],
    ['compressed', gzipSync(`${FROM}A: 1\n`)],
    ['CR alone', `${FROM}A: 1\n`.replaceAll('\n', '\r')],
    ['starts with neither', `my old mail\n\n${FROM}A: 1\n`],
  ])('a file that is no maildrop is refused: %s', (cause, content) => {
    const path = file(content);
    expect(() => messagesIn(path)).toThrow(new RegExp(`^${path} is not a maildrop: .*${cause}`));
  });

  test('an envelope line is found wherever it lies against the edge of a chunk', () => {
    for (let length = 2 ** 20 - 18; length < 2 ** 20 - 5; length++) {
      const source = bytesSource(Buffer.from(`From a\n${'x'.repeat(length)}\n\nFrom b\nyy`));
      expect([...splitMaildrop(source)].map(({ start, end }) => end - start)).toEqual([length + 1, 2]);
    }
  });

  test('a Maildir gives new and cur, oldest first', () => {
    const maildir = join(scratch, 'Maildir');
    for (const [time, name] of ['new/z', 'cur/a:2,S', 'new/b', 'cur/.hidden', 'tmp/c'].entries()) {
      utimesSync(file(name, join(maildir, name)), time, time);
    }
    expect(messagesIn(maildir)).toEqual(['new/z', 'cur/a:2,S', 'new/b']);
    expect(() => messagesIn(join(maildir, 'tmp'))).toThrow('is not a Maildir');
  });
});

describe('appending', () => {
  test.each(['mbox', 'mmdf'] as const)('%s keeps any messages apart, changing only their marks', (format) => {
    const line = fc.constantFrom('', 'x', 'From x', FROM.trim(), 'B: 1', MARK.trim(), '>From y', '\r');
    const message = fc.array(line).map((lines) => ['A: 1', ...lines].join('\n'));
    const property = fc.property(fc.array(message), (messages) => {
      const path = file(Buffer.concat(messages.flatMap((text) => [...packed(text, format)])).toString());
      const [mark, quote] = format === 'mbox' ? ['\nFrom ', '\n>From '] : ['\n\x01', '\n\x02'];
      const expected = messages.map((text) => text.replaceAll(mark, quote) + (text.endsWith('\n') ? '' : '\n'));
      expect(messagesIn(path)).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('to a file that was cut short starts a new message', async () => {
    const path = file(`${FROM}A: 1\n\nhalf a li`);
    await append(path, packed('A: 2\n', 'mbox'));
    expect(messagesIn(path)).toEqual(['A: 1\n\nhalf a li\n', 'A: 2\n']);
  });

  test('leaves the file as it was when it fails half way', async () => {
    const path = file(`${FROM}A: 1\n`);
    function* failing() {
      yield* packed('A: 2\n', 'mbox');
      readFileSync(join(scratch, 'missing'));
    }
    await expect(append(path, failing())).rejects.toThrow('No such file');
    expect(readFileSync(path, 'utf8')).toBe(`${FROM}A: 1\n`);
  });

  test('refuses a file of another kind', async () => {
    await expect(append(file(`${FROM}A: 1\n`), [], 'mmdf')).rejects.toThrow('it is in mbox format, not mmdf');
    await expect(append(file('my notes\n'), [])).rejects.toThrow('it is not in mbox format');
  });
});
