import { resolve } from 'node:path';
import { formatCtime } from '@mailhouse/core/date/format-date';
import { runRules } from '@mailhouse/core/delivery/engine';
import type { RuleLine } from '@mailhouse/core/delivery/rule-file';
import { type SafeAction, safeAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import type { LockMethod } from '../locking/lock.ts';
import { appendToMaildrop } from '../maildrop/append.ts';
import { packedMessage } from '../maildrop/pack.ts';
import { confine, protection, type Tree } from '../tree.ts';
import { inboxOf, type StoredMessage, storeMessage } from './store-message.ts';

export interface DeliveryOptions {
  rules: readonly RuleLine[];
  /** What the path of an archive is relative to. */
  home: string;
  sender?: string | undefined;
  address?: string | undefined;
  /** An earlier attempt was cut short, so a folder that has just got the message gets no second copy. */
  isRepeat?: boolean;
  /** For archives. The default is fcntl. */
  spoolLocking?: LockMethod;
  /** Must throw unless the message is safely on its way. */
  redistribute(addresses: readonly string[]): Promise<void>;
}

export interface Delivery {
  /** Empty if the rules discarded, archived or redistributed the message instead. */
  stored: StoredMessage[];
  /** The rcvtty rules that matched. They are left to the caller, which by now can name the message. */
  notifications: Extract<SafeAction, { kind: 'notify' }>[];
  /** The rules that were skipped or failed. Lines count from 1. */
  notices: { line: number; text: string }[];
}

/**
 * Runs the safe actions of the rules, and files in the inbox what they don't deliver. When it returns, the message
 * may be acknowledged. It throws only if the inbox was needed and could not be written.
 */
export async function deliverMessage(tree: Tree, message: ByteSource, options: DeliveryOptions): Promise<Delivery> {
  const delivery: Delivery = { stored: [], notifications: [], notices: [] };
  const rules = options.rules.flatMap(({ rule }, at) => (rule ? { ...rule, line: at + 1 } : []));
  const arrival = { header: readHeader(message), sender: options.sender, address: options.address };
  const isDelivered = await runRules(rules, arrival, async (rule) => {
    const action = safeAction(rule);
    try {
      if (!action) throw new MailhouseError('refused', `skipped "${rule.argument}": the server runs no programs`);
      await perform(tree, message, action, options, delivery);
      return true;
    } catch (error) {
      // Even a bug must not cost the message.
      delivery.notices.push({ line: rule.line, text: error instanceof Error ? error.message : String(error) });
      return false;
    }
  });
  // The rule that failed may have been meant to keep the message that a later one discards.
  const needsInbox = !isDelivered || (delivery.notices.length > 0 && delivery.stored.length === 0);
  if (needsInbox && !delivery.stored.some(({ folder }) => folder === inboxOf(tree))) {
    delivery.stored.push(await storeMessage(tree, message, { isRepeat: options.isRepeat }));
  }
  return delivery;
}

async function perform(
  tree: Tree,
  message: ByteSource,
  action: SafeAction,
  options: DeliveryOptions,
  delivery: Delivery,
): Promise<void> {
  switch (action.kind) {
    case 'store':
      delivery.stored.push(
        await storeMessage(tree, message, {
          ...action,
          folder: action.folder || undefined,
          isRepeat: options.isRepeat,
        }),
      );
      return;
    case 'archive': {
      const { format } = action;
      const packed = packedMessage(message, format, formatCtime(Math.floor(Date.now() / 1000), 0));
      return appendToMaildrop(confine(tree, resolve(options.home, action.path)), packed, {
        format,
        lockMethod: options.spoolLocking ?? 'fcntl',
        mode: protection(tree, 'Msg-Protect'),
      });
    }
    case 'redistribute':
      return options.redistribute(action.addresses);
    case 'notify':
      delivery.notifications.push(action);
      return;
    case 'discard':
      return;
  }
}
