import { resolve } from 'node:path';
import { formatCtime } from '@mailhouse/core/date/format-date';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { type LockMethod, lockMethod } from '@mailhouse/store/locking/lock';
import { appendToMaildrop } from '@mailhouse/store/maildrop/append';
import { packedMessage } from '@mailhouse/store/maildrop/pack';
import type { MaildropFormat } from '@mailhouse/store/maildrop/split';
import type { Host } from '../framework/host.ts';
import { readTransportSettings } from '../framework/nmh-installation.ts';

/** Where the system delivers a user's mail (mh-tailor(5)). */
export function spoolPath(host: Host, user: { name: string; home: string }): string {
  const settings = readTransportSettings(host);
  return resolve((settings.get('mmdfldir') ?? '/var/mail') || user.home, settings.get('mmdflfil') || user.name);
}

export function spoolLocking(host: Host): LockMethod {
  return lockMethod(readTransportSettings(host).get('spoollocking'));
}

/** An empty message adds nothing. `mode` is for a file that has to be made. */
export async function appendMessage(host: Host, path: string, bytes: Uint8Array, format: MaildropFormat, mode: number) {
  if (bytes.length === 0) return;
  const packed = packedMessage(bytesSource(bytes), format, formatCtime(host.now(), host.zoneMinutes(host.now())));
  await appendToMaildrop(path, packed, { format, lockMethod: spoolLocking(host), mode });
}
