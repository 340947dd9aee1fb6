import { Duplex } from 'node:stream';
import { MailhouseError } from '@mailhouse/core/errors';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Connection } from './connection.ts';
import { withPop } from './pop/client.ts';
import { extensionsIn, readReply } from './smtp/reply.ts';

const TRIALS = { seed: 1972, numRuns: 200 };

/** A server that says `text` whatever it is told, in chunks of these sizes, and then hangs up. */
function saying(text: string, sizes = [text.length]) {
  const bytes = Buffer.from(text, 'latin1');
  let [at, count] = [0, 0];
  const socket = new Duplex({
    highWaterMark: 1,
    read() {
      const start = at;
      at += sizes[count++ % sizes.length];
      this.push(start < bytes.length ? bytes.subarray(start, at) : null);
    },
    write: (_chunk, _encoding, done) => done(),
  });
  return { host: 'peer', port: 0, tls: 'none', socket } as const;
}

const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
const anyByte = fc.nat(255).map((code) => String.fromCharCode(code));
const madeOf = (words: string) =>
  fc.string({
    unit: fc.oneof({ arbitrary: fc.constantFrom(...words.split('¦')), weight: 9 }, anyByte),
    maxLength: 30,
    size: 'max',
  });

describe('SMTP', () => {
  const replies = fc.record({
    code: fc.integer({ min: 200, max: 599 }),
    lines: fc.array(fc.string(), { minLength: 1, maxLength: 4 }),
  });
  const linesOf = ({ code, lines }) =>
    lines.map((line, at) => `${code}${at < lines.length - 1 ? '-' : ' '}${line}`.trimEnd());

  test('replies are read as they were written, wherever the chunks end', () =>
    fc.assert(
      fc.asyncProperty(fc.array(replies), fc.constantFrom('\r\n', '\n'), chunkSizes, async (all, lineEnd, sizes) => {
        const connection = new Connection(saying([...all.flatMap(linesOf), ''].join(lineEnd), sizes));
        for (const reply of all) {
          expect(await readReply(connection)).toEqual({ code: reply.code, text: linesOf(reply).join('\n') });
        }
      }),
      TRIALS,
    ));

  test('a reply that is cut short is no reply', () =>
    fc.assert(
      fc.asyncProperty(replies, fc.nat(), async (reply, cut) => {
        const whole = `${linesOf(reply).join('\r\n')}\r\n`;
        const connection = new Connection(saying(whole.slice(0, cut % whole.length)));
        await expect(readReply(connection)).rejects.toThrow('the connection was closed');
      }),
      TRIALS,
    ));

  test('any bytes give a reply that is safe to show, or a typed error', () =>
    fc.assert(
      fc.asyncProperty(
        madeOf('250 ¦250-¦\r\n550 ¦\r\n¦\n¦\r¦2¦-¦ ¦=¦AUTH¦\x1b¦\xc2\x9b'),
        chunkSizes,
        async (text, sizes) => {
          const reply = await readReply(new Connection(saying(text, sizes))).catch((error) => error);
          if (reply instanceof Error) return void expect(reply).toBeInstanceOf(MailhouseError);
          expect(reply.text).toMatch(new RegExp(`^(\\d{3}-\\P{Cc}*\n)*${reply.code}( \\P{Cc}*)?$`, 'u'));
          expect(extensionsIn(reply).size).toBeLessThan(reply.text.split('\n').length);
        },
      ),
      TRIALS,
    ));

  test.each(['250-more\r\n', '\r\n', 'xxxxxxxxxx'])('a reply of %j without end is given up', async (piece) => {
    await expect(readReply(new Connection(saying(piece.repeat(5000))))).rejects.toThrow('too long');
  });

  test('extensions are whole keywords after the first line, in any case', () => {
    const text = '250-SMTPUTF8 greets you\n250-size 100\n250-X-NO-STARTTLS\n250-AUTH=LOGIN\n250 AUTH  Plain';
    expect(Object.fromEntries(extensionsIn({ code: 250, text }))).toEqual({
      SIZE: ['100'],
      'X-NO-STARTTLS': [],
      AUTH: ['LOGIN', 'PLAIN'],
    });
  });
});

describe('POP', () => {
  const OK = '+OK\r\n';
  const login = { user: 'kim', password: 'secret' };
  const multiline = (lines: string[]) =>
    `${OK}${lines.map((line) => `${line.replace(/^\./, '..')}\r\n`).join('')}.\r\n`;
  const fetchAll = async (pop) => [await pop.list(), (await pop.retrieve(1)).toString('latin1')];

  test('listings and messages are read as they were written, wherever the chunks end', () => {
    const entries = fc.array(fc.record({ size: fc.nat(), id: fc.stringMatching(/^[!-~]{1,70}$/) }));
    const lines = fc.array(madeOf('.¦..¦\r¦+OK¦ ').map((line) => line.replaceAll('\n', '')));
    const property = fc.asyncProperty(entries, lines, chunkSizes, async (entries, lines, sizes) => {
      const listing = (column: string) => multiline(entries.map((entry, at) => `${at + 1} ${entry[column]}`));
      const server = saying(OK.repeat(3) + listing('size') + listing('id') + multiline(lines) + OK, sizes);
      expect(await withPop(server, login, fetchAll)).toEqual([
        entries.map((entry, at) => ({ number: at + 1, ...entry })),
        lines.map((line) => `${line}\n`).join(''),
      ]);
    });
    return fc.assert(property, TRIALS);
  });

  test('any bytes give a result or a typed error that is safe to show', () => {
    const texts = madeOf('+OK\r\n¦+OK\r\n¦.\r\n¦.\r\n¦-ERR ¦+ ¦\r\n¦1 2\r\n¦SASL PLAIN CRAM-MD5\r\n¦\x1b');
    const property = fc.asyncProperty(fc.nat(4), texts, fc.boolean(), chunkSizes, async (oks, text, sasl, sizes) => {
      await withPop(saying(OK.repeat(oks) + text, sizes), { ...login, sasl }, fetchAll).catch((error) => {
        expect(error).toBeInstanceOf(MailhouseError);
        expect(error.message).not.toMatch(/\p{Cc}/u);
      });
    });
    return fc.assert(property, TRIALS);
  });
});
