import { crc32, deflateSync } from 'node:zlib';
import MailComposer from 'nodemailer/lib/mail-composer';
import { sampleMessages } from './sample-messages.ts';

/** The sample messages as files, oldest first, dated back from `now`. */
export function sampleMail(address: string, now: number) {
  const samples = sampleMessages(address, barChart([34, 52, 47, 71, 88, 64, 96]));
  return Promise.all(
    samples
      .sort((a, b) => b.hoursAgo - a.hoursAgo)
      .map(async ({ folder, hoursAgo, sequences = [], ...options }) => {
        const date = new Date(now - hoursAgo * 3600_000);
        const composer = new MailComposer({ to: address, date, newline: 'linux', ...options });
        return { folder, sequences, message: await composer.compile().build() };
      }),
  );
}

/** A PNG, drawn here so that the samples need no binary file. */
function barChart(heights: number[]): Buffer {
  const [bar, gap, height] = [44, 16, 120];
  const width = heights.length * (bar + gap) + gap;
  const rows = Array.from({ length: height }, (_, y) => {
    const isBar = (x: number) => x % (bar + gap) >= gap && height - y <= (heights[Math.floor(x / (bar + gap))] ?? 0);
    // Each row starts with its filter type.
    return Buffer.from([0, ...Array.from({ length: width }, (_, x) => (isBar(x) ? 1 : 0))]);
  });
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type: string, ...data: Buffer[]) => {
    const content = Buffer.concat([Buffer.from(type), ...data]);
    return Buffer.concat([word(content.length - 4), content, word(crc32(content))]);
  };
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', word(width), word(height), Buffer.from([8, 3, 0, 0, 0])),
    chunk('PLTE', Buffer.from('eef2fb2f5fd0', 'hex')),
    chunk('IDAT', deflateSync(Buffer.concat(rows))),
    chunk('IEND'),
  ]);
}
