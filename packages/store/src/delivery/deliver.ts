import { resolve } from 'node:path';
import { formatCtime } from '@mailhouse/core/date/format-date';
import { type Arrival, runRules } from '@mailhouse/core/delivery/engine';
import type { Rule, RuleLine } from '@mailhouse/core/delivery/rule-file';
import { type SafeAction, safeAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { fileBytes, newFolderBytes } from '../disk-cost.ts';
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
  /** Asked before anything is written, for all that the rules will write. Throws if there is no such room. */
  takeRoom?: ((bytes: number) => Promise<void>) | undefined;
}

export interface Delivery {
  /** Empty if the rules discarded, archived or redistributed the message instead. */
  stored: StoredMessage[];
  /** The paths of the archives that were written to. */
  archives: string[];
  /** The rcvtty rules that matched. They are left to the caller, which by now can name the message. */
  notifications: Extract<SafeAction, { kind: 'notify' }>[];
  /** The rules that were skipped or failed. Lines count from 1. */
  notices: { line: number; text: string }[];
}

/**
 * Runs the safe actions of the rules, and files in the inbox what they don't deliver. When it returns, the message
 * may be acknowledged. It throws only if there is no room, or the inbox was needed and could not be written.
 */
export async function deliverMessage(tree: Tree, message: ByteSource, options: DeliveryOptions): Promise<Delivery> {
  const delivery: Delivery = { stored: [], archives: [], notifications: [], notices: [] };
  const rules = options.rules.flatMap(({ rule }, at) => (rule ? { ...rule, line: at + 1 } : []));
  const arrival = { header: readHeader(message), sender: options.sender, address: options.address };
  const foreseen = options.takeRoom && (await takeRoomAhead(tree, message, rules, arrival, options.takeRoom));
  const isDelivered = await runRules(rules, arrival, async (rule) => {
    const action = safeAction(rule);
    try {
      if (!action) throw new MailhouseError('refused', `skipped "${rule.argument}": the server runs no programs`);
      // A rule has its turn unforeseen when an earlier one has failed. The inbox then takes that one's room.
      if (!foreseen?.has(rule)) await options.takeRoom?.(costOf(tree, message, [action]));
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

/** Goes through the rules as if each action succeeded, and gives those whose turn it would be. */
async function takeRoomAhead(
  tree: Tree,
  message: ByteSource,
  rules: readonly Rule[],
  arrival: Arrival,
  takeRoom: (bytes: number) => Promise<void>,
): Promise<Set<Rule>> {
  const foreseen = new Set<Rule>();
  const isDelivered = await runRules(rules, arrival, (rule) => {
    foreseen.add(rule);
    return safeAction(rule) !== undefined;
  });
  const actions = [...foreseen].flatMap((rule) => safeAction(rule) ?? []);
  const folders = actions.flatMap((action) => (action.kind === 'store' ? action.folder || inboxOf(tree) : []));
  const needsInbox = !isDelivered || (actions.length < foreseen.size && folders.length === 0);
  if (needsInbox && !folders.includes(inboxOf(tree))) actions.push({ kind: 'store' });
  await takeRoom(costOf(tree, message, actions));
  return foreseen;
}

function costOf(tree: Tree, message: ByteSource, actions: readonly SafeAction[]): number {
  const folders = actions.flatMap((action) => (action.kind === 'store' ? action.folder || inboxOf(tree) : []));
  const copies = folders.length + actions.filter(({ kind }) => kind === 'redistribute').length;
  const formats = actions.flatMap((action) => (action.kind === 'archive' ? action.format : []));
  let bytes = copies * fileBytes(message.size) + newFolderBytes(tree, folders);
  for (const format of new Set(formats)) {
    let size = 0;
    for (const chunk of packedMessage(message, format, formatCtime(0, 0))) size += chunk.length;
    bytes += formats.filter((each) => each === format).length * fileBytes(size);
  }
  return bytes;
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
      const path = confine(tree, resolve(options.home, action.path));
      delivery.archives.push(path);
      return appendToMaildrop(path, packed, {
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
