import { appendFileSync, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatDate } from '@mailhouse/core/date/format-date';
import { setCurrentMessage } from '@mailhouse/core/sequences/sequence-file';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { unseenSequences } from '@mailhouse/store/delivery/store-message';
import { chunksOf } from '@mailhouse/store/durable-file';
import type { DroppedMessage } from '@mailhouse/store/maildrop/read';
import { MessageBatch } from '@mailhouse/store/message-batch';
import { messagePath, openMessage } from '@mailhouse/store/message-file';
import { attempt } from '@mailhouse/store/system-error';
import { protection } from '@mailhouse/store/tree';
import { runHook } from '../filing/hooks.ts';
import type { Session } from '../framework/session.ts';
import { openOrWarn } from '../scanning/scanned-messages.ts';
import type { ArrivalLine } from './arrival-lines.ts';

interface IncorporationOptions {
  folder: string;
  lineOf: ArrivalLine;
  silent: boolean;
  changecur: boolean;
  audit: string | undefined;
  /** What follows the date in the audit file. */
  origin: string;
}

/** One run of inc into one folder, wherever the mail comes from. */
export class Incorporation {
  private readonly unannounced: { number: number; date: number | undefined }[] = [];
  private current: number | undefined;
  private hasAnnounced = false;

  constructor(
    private readonly session: Session,
    private readonly options: IncorporationOptions,
  ) {
    const { host } = session;
    // Before any mail is moved, so that an audit file that can't be written stops us in time.
    this.audit(`<<inc>> ${formatDate(host.now(), host.zoneMinutes(host.now()))}${options.origin}\n`);
  }

  /** Adds all of the messages, or none. `date` is shown for one that has no date of its own. */
  async add(messages: Iterable<DroppedMessage>, date?: number): Promise<void> {
    const { tree } = this.session;
    const batch = new MessageBatch(tree, this.options.folder);
    const dates: (number | undefined)[] = [];
    try {
      for (const { source, modified } of messages) {
        if (source.size === 0) continue;
        batch.add(chunksOf(source), unseenSequences(tree));
        dates.push(modified ?? date);
      }
      const numbers = await batch.commit(({ sequences }, [first]) => {
        if (!this.options.changecur || this.current !== undefined || first === undefined) return;
        this.current = first;
        setCurrentMessage(sequences, first);
      });
      for (const [at, number] of numbers.entries()) this.unannounced.push({ number, date: dates[at] });
    } finally {
      batch.discard();
    }
  }

  /** Lists what has been added since the last call. */
  async announce(): Promise<void> {
    const { session } = this;
    const { folder, lineOf, silent } = this.options;
    await session.setCurrentFolder(folder);
    if (!silent && !this.hasAnnounced) session.print(`Incorporating new mail into ${folder}...\n`);
    this.hasAnnounced = true;
    const unseen = Number(unseenSequences(session.tree).length > 0);
    for (const { number, date } of this.unannounced.splice(0)) {
      const file = openOrWarn(session, () => openMessage(session.tree, folder, number));
      if (!file) continue;
      try {
        await runHook(session, 'add-hook', [[messagePath(session.tree, folder, number)]]);
        const line = lineOf(file, { number, date, unseen, cur: Number(number === this.current) });
        if (!silent) session.host.write(line);
        this.audit(line);
      } finally {
        file.close();
      }
    }
  }

  private audit(text: string): void {
    const { session } = this;
    if (this.options.audit === undefined) return;
    const name = this.options.audit;
    const path = /^\.\.?\//.test(name) ? session.host.resolvePath(name) : resolve(session.tree.root, name);
    if (!existsSync(path)) session.warn(`Creating Receive-Audit: ${path}`);
    const mode = protection(session.tree, 'Msg-Protect');
    attempt(`unable to append to ${path}`, () => appendFileSync(path, encodeLossless(text), { mode }));
  }
}
