import { letter } from '../server/site.fixture.ts';

/** Every byte value, in no order that an encoding could pass by luck, and longer than one read. */
export const BINARY = Buffer.from(Array.from({ length: 200_000 }, (_, at) => (at * at + (at >> 8)) % 256));

/** 2 by 3 pixels. */
export const PICTURE = Buffer.from('47494638396102000300800000cc0000ffffff2c0000000002000300000202845f003b', 'hex');

export const base64 = (bytes: Buffer | string) => Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\n');

export function multipart(subject: string, subtype: string, parts: string[], fields = {}) {
  const type = { 'MIME-Version': '1.0', 'Content-Type': `multipart/${subtype}; boundary="=="` };
  return letter(subject, { ...fields, ...type }, `${parts.map((part) => `--==\n${part}\n`).join('')}--==--\n`);
}

export const REPORT = multipart(
  'Quarterly report',
  'mixed',
  [
    `Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: base64\n\n${base64('Grüße aus Köln.\n')}`,
    `Content-Type: application/octet-stream; kind=ledger
Content-Description: The figures
Content-Disposition: attachment; filename*=utf-8''Zahlen%20f%C3%BCr%20Q4.bin
Content-Transfer-Encoding: base64\n\n${base64(BINARY)}`,
  ],
  { From: '=?utf-8?Q?J=C3=BCrgen?= <juergen@example.net>', Cc: 'Team <team@example.net>' },
);
