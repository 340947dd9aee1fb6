// Seeded mail of about 7 KB a message: the header bulk of real relays, a mix of MIME shapes, and threads.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const BENCH_DIRECTORY = join(tmpdir(), 'mailhouse-bench');
export const OWNER = 'owner@example.org';
const SYLLABLES = [...'bcdfghklmnprstvw'].flatMap((consonant) => [...'aeiou'].map((vowel) => consonant + vowel));
const FOREIGN = ['café', 'Grüße', 'naïve', 'señor', '会議', '予定', 'отчёт'];
const START = Date.UTC(2015, 0, 1);

/** The word of that rank. Text draws them by Zipf's law: word 0 is in nearly every message, word 30,000 in few. */
export function word(rank: number): string {
  let text = '';
  for (let rest = rank + 80; rest > 0; rest = Math.floor(rest / 80)) text += SYLLABLES[rest % 80];
  return text + 'nrst'.slice(rank % 4, rank % 7);
}
const WORDS = Array.from({ length: 50_000 }, (_, rank) => word(rank));
const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Gives numbers from 0 up to 1. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Gives a function that makes the next message. */
export function mailWriter(seed: number, isSmall = false): () => string {
  const random = seeded(seed);
  const below = (count: number) => Math.floor(random() * count);
  const zipf = (count: number) => Math.floor(count ** random()) - 1;
  const words = (count: number) => Array.from({ length: count }, () => WORDS[zipf(WORDS.length)]).join(' ');
  const lines = (count: number) => Array.from({ length: count }, () => words(10));
  const noise = Buffer.from(Array.from({ length: 1 << 20 }, () => below(256))).toString('base64');
  const base64 = (count: number, separator?: string) =>
    Array.from({ length: count }, () => below(noise.length - 72))
      .map((at) => noise.slice(at, at + 72))
      .join(separator);
  const encoded = (text: string) => `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
  const person = () => {
    const rank = zipf(5000);
    const name = `${capital(word(rank + 500))} ${capital(word(rank + 9000))}`;
    const address = `${WORDS[rank + 500]}@${WORDS[rank % 300]}.example`;
    return `${rank % 17 === 16 ? encoded(`${name}é`) : name} <${address}>`;
  };

  function relayed(date: string, id: string) {
    const host = `${words(1)}.example`;
    const received = () =>
      `Received: from mail-${below(99)}.${host} (mail.${host} [192.0.2.${below(250)}])\n\tby mx.example.org (Postfix) with ESMTPS id ${base64(1).slice(0, 12)}\n\t(version=TLS1_3 cipher=TLS_AES_256_GCM_SHA384 bits=256/256)\n\tfor <${OWNER}>; ${date}`;
    return [
      `Return-Path: <bounce-${id}@${host}>`,
      `Delivered-To: ${OWNER}`,
      ...Array.from({ length: 3 + below(3) }, received),
      `Authentication-Results: mx.example.org;\n\tdkim=pass header.d=${host};\n\tspf=pass smtp.mailfrom=${host};\n\tdmarc=pass header.from=${host}`,
      `DKIM-Signature: v=1; a=rsa-sha256; c=relaxed/relaxed; d=${host}; s=mail;\n\th=from:to:subject:date:message-id:mime-version;\n\tb=${base64(6, '\n\t')}`,
      `X-Spam-Status: No, score=-${below(5)}.0 required=5.0 tests=DKIM_SIGNED,DKIM_VALID,SPF_PASS`,
      ...(below(3) ? [] : [`List-Id: <list.${host}>`, `List-Unsubscribe: <mailto:leave-${id}@${host}>`]),
    ];
  }

  function content(isReply: boolean) {
    const text = [...lines(11 + below(42)), ...(isReply ? lines(below(16)).map((line) => `> ${line}`) : [])];
    const foreign = below(8) ? '' : `${FOREIGN[below(FOREIGN.length)]}\n`;
    const plain = `Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: 8bit\n\n${text.join('\n')}\n${foreign}`;
    const multipart = (kind: string, second: string) =>
      `Content-Type: multipart/${kind}; boundary="=_b"\n\n--=_b\n${plain}\n--=_b\n${second}\n--=_b--\n`;
    const shape = random();
    if (shape < 0.55) return plain;
    if (shape < 0.92) {
      const html = `<html><body>\n${text.map((line) => `<p class=3D"a">=\n${line}</p>`).join('\n')}\n</body></html>`;
      const fields = 'Content-Type: text/html; charset=utf-8\nContent-Transfer-Encoding: quoted-printable';
      return multipart('alternative', `${fields}\n\n${html}`);
    }
    const fields = `Content-Type: application/pdf\nContent-Disposition: attachment; filename="${words(1)}.pdf"`;
    return multipart('mixed', `${fields}\nContent-Transfer-Encoding: base64\n\n${base64(30 + below(300), '\n')}`);
  }

  const recent: { subject: string; references: string[] }[] = [];
  let count = 0;
  return () => {
    const id = `${seed}.${++count}`;
    const date = new Date(START + count * 300_000).toUTCString().replace('GMT', '+0000');
    const parent = random() < 0.55 ? recent[below(recent.length)] : undefined;
    const subject =
      parent?.subject ?? (below(12) ? capital(words(3 + below(5))) : encoded(`${words(3)} ${FOREIGN[0]}`));
    const references = [...(parent?.references.slice(-7) ?? []), `<${id}@mail.example>`];
    recent[count % 50] = { subject, references };
    const fields = [
      ...(isSmall ? [] : relayed(date, id)),
      `From: ${below(20) ? person() : OWNER}`,
      `To: ${OWNER}${below(4) ? '' : `, ${person()}`}`,
      `Subject: ${parent ? 'Re: ' : ''}${subject}`,
      `Date: ${date}`,
      `Message-ID: ${references.at(-1)}`,
      ...(parent ? [`In-Reply-To: ${references.at(-2)}`, `References: ${references.slice(0, -1).join('\n\t')}`] : []),
    ];
    return `${fields.join('\n')}\n${isSmall ? `\n${words(12)}\n` : `MIME-Version: 1.0\n${content(parent !== undefined)}`}`;
  };
}

/** Makes a home directory whose inbox holds `count` messages, and gives its profile, which is written last. */
export function writeHome(home: string, count: number, seed: number, isSmall = false): string {
  const inbox = join(home, 'Mail/inbox');
  rmSync(home, { recursive: true, force: true });
  mkdirSync(inbox, { recursive: true });
  mkdirSync(join(home, 'Mail/archive'));
  const next = mailWriter(seed, isSmall);
  for (let number = 1; number <= count; number++) writeFileSync(join(inbox, String(number)), next());
  writeFileSync(join(inbox, '.mh_sequences'), `cur: ${count}\nunseen: ${count - 99}-${count}\n`);
  const profile = join(home, '.mh_profile');
  writeFileSync(profile, `Path: ${home}/Mail\nUnseen-Sequence: unseen\nLocal-Mailbox: ${OWNER}\n`);
  return profile;
}

export interface BenchHome {
  home: string;
  profile: string;
  inbox: string;
  /** Of the messages in the inbox. */
  count: number;
}

/** A home made by `writeHome`, and kept for later runs. */
export function benchHome(count: number, isSmall = false): BenchHome {
  const home = join(BENCH_DIRECTORY, `${count}${isSmall ? '-small' : ''}`);
  const profile = join(home, '.mh_profile');
  if (!existsSync(profile)) writeHome(home, count, 1, isSmall);
  return { home, profile, inbox: join(home, 'Mail/inbox'), count };
}
