import { type Content, repeatable } from '@mailhouse/core/posting/content';
import type { Envelope } from '@mailhouse/mailbox/values';
import { bytesOf } from '@mailhouse/mailbox/wire/streams';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Mounts, RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import { log } from '../../platform/log/log.ts';
import type { News } from './news.ts';
import type { Redistributor } from './redistributor.ts';

interface Surroundings {
  mounts: Mounts;
  mailboxes: Mailboxes;
  news: News;
  redistributor: Redistributor;
}

/** The one way in for mail, however it reached the server. */
export class Intake {
  constructor(private readonly surroundings: Surroundings) {}

  /** A mailbox that has the whole address comes before one that has it without its `+tag`. */
  async mailboxFor(address: string): Promise<RegisteredMount | undefined> {
    for (const candidate of new Set([address, address.replace(/\+[^@]*(?=@)/, '')])) {
      const mount = await this.surroundings.mounts.withAddress(candidate);
      if (mount && !mount.isDisabled) return mount;
    }
    return undefined;
  }

  /**
   * Runs the mailbox's rules on a message with LF line ends. Once this returns the message is on disk and may be
   * acknowledged. If it throws, whoever has the message must keep it and try again.
   */
  async receive(mount: RegisteredMount, content: Content, envelope: Envelope): Promise<void> {
    const { mailboxes, news, redistributor } = this.surroundings;
    let bytes = 0;
    const counted = repeatable(function* () {
      bytes = 0;
      for (const chunk of content) {
        bytes += chunk.length;
        yield chunk;
      }
    });
    const receipt = await mailboxes.of(mount).deliver(bytesOf(counted), envelope);
    for (const held of receipt.held) await redistributor.add(mount, held, receipt.isKept);
    log('received', { account: mount.id, bytes });
    await news.warn(mount, receipt.notices);
    if (receipt.announcement) await news.announce(mount, receipt.announcement);
  }

  /** Whether the tree already has this message: the check for duplicates after a crash. */
  has(mount: RegisteredMount, content: Content): Promise<boolean> {
    const { mailboxes } = this.surroundings;
    return mailboxes.of(mount).has(bytesOf(content));
  }
}
