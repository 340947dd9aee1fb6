import { formatDate } from '@mailhouse/core/date/format-date';
import { personText } from '@mailhouse/core/draft/draft';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { headBytes } from '@mailhouse/core/reading/head-bytes';
import type { Row } from '@mailhouse/core/sync/feed';
import { useEffect, useState } from 'react';
import type { MessageHead } from '../../replica/forms.ts';
import type { Mail } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';

const BATCH = 50;
const KEPT = 1000;
/** Rows that only fly past are not fetched. */
const PAUSE_MS = 60;

/** An annotation changes the size, and not the key. */
const nameOf = ({ key, size }: Row) => `${key} ${size}`;
const known = new Map<string, MessageHead>();
const wanted = new Map<(head: MessageHead) => void, Row>();
let timer: ReturnType<typeof setTimeout> | undefined;

function headWith({ key, size, snippet, date }: Row, bytes: Uint8Array): MessageHead {
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  return { key, size, snippet, modified: date, bytes: btoa(text) };
}

/** From the server or, when that fails, from those of the messages that are stored. */
export function headsOf(mail: Mail, rows: readonly Row[]): Promise<MessageHead[]> {
  const stored = async (row: Row) => {
    const body = await mail.stored.store?.body(row.key).catch(() => undefined);
    return body ? [headWith(row, headBytes(bytesSource(body.source)))] : [];
  };
  return mail.api.messages.heads
    .mutate({ messages: rows.map((row) => mail.referenceTo(row)) })
    .catch(async () => (await Promise.all(rows.map(stored))).flat());
}

async function fetchWanted(mail: Mail): Promise<void> {
  const batch = [...wanted].slice(0, BATCH);
  for (const [take] of batch) wanted.delete(take);
  const rows = batch.map(([, row]) => row);
  const heads = rows.length === 0 ? [] : await headsOf(mail, rows);
  for (const [take, row] of batch) {
    const head = heads.find(({ key }) => key === row.key);
    if (!head) continue;
    known.set(nameOf(row), head);
    take(head);
  }
  for (const name of [...known.keys()].slice(0, -KEPT)) known.delete(name);
  timer = wanted.size > 0 ? setTimeout(fetchWanted, 0, mail) : undefined;
}

/** The few fields that a row has, as a message. */
function headFrom(row: Row): MessageHead {
  const { from, to, subject, date, snippet, isReplied } = row;
  const people = (list: Row['to']) => list.map(({ name, address }) => personText(name, address)).join(', ');
  const fields = {
    From: people(from ? [from] : []),
    To: people(to),
    Subject: subject,
    Date: formatDate(date, -new Date(date * 1000).getTimezoneOffset()),
    Replied: isReplied ? 'yes' : '',
  };
  const header = Object.entries(fields).map(([name, value]) => value && `${name}: ${value}\n`);
  return headWith(row, new TextEncoder().encode(`${header.join('')}\n${snippet}`));
}

/** The start of a row's message. Until that has come, or where it can't, it is made up of the row. */
export function useHead(row: Row): MessageHead {
  const mail = useMail();
  const [, setFetched] = useState<MessageHead>();
  useEffect(() => {
    if (known.has(nameOf(row))) return;
    wanted.set(setFetched, row);
    if (timer === undefined) timer = setTimeout(fetchWanted, PAUSE_MS, mail);
    return () => void wanted.delete(setFetched);
  }, [mail, row]);
  return known.get(nameOf(row)) ?? headFrom(row);
}
