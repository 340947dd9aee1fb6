import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { joinContent, sourceContent } from '@mailhouse/core/posting/content';
import { lockMethod } from '@mailhouse/store/locking/lock';
import { hasMail, takeMaildrop } from '@mailhouse/store/maildrop/take';
import type { FetchedMessages } from './fetched-messages.ts';

/** Empties an mbox, an MMDF file or a Maildir, once all its mail is safe. */
export async function readLocalSpool(
  path: string,
  locking: string,
  open: () => Promise<FetchedMessages>,
): Promise<void> {
  if (!hasMail(path)) return;
  const fetched = await open();
  // A spool has no ids, so whatever an earlier try took is known by its content.
  await fetched.keepOnly([]);
  const isEmptied = await takeMaildrop(path, lockMethod(locking), async (messages) => {
    for (const { source, envelope } of messages) {
      const sender = /^From <?([!-;=?-~]+)/.exec(envelope ?? '')?.[1]?.replace(/^MAILER-DAEMON$/, '');
      const needsPath = sender !== undefined && fieldValue(readHeader(source), 'return-path') === undefined;
      await fetched.take(
        randomUUID(),
        joinContent(needsPath ? `Return-Path: <${sender}>\n` : '', sourceContent(source)),
      );
    }
  });
  if (!isEmptied)
    throw new MailhouseError('system', `${path} was changed by a program that ignores its ${locking} lock`);
  await fetched.clear();
}
