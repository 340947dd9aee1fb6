// A thread that reads and changes mail, so that no such work holds up the requests.

import { parentPort, workerData } from 'node:worker_threads';
import { limits } from '@mailhouse/core/limits';
import { localHoldRoom, localMailbox, type Opener } from '@mailhouse/mailbox/local-mailbox';
import type { OpenMailboxes } from '@mailhouse/mailbox/opening/open-mailboxes';
import type { Hold, HoldRoom } from '@mailhouse/mailbox/quota/claim';
import { avoid, type FatalMessage, noteParsingIn } from '@mailhouse/mailbox/reading/parse-guard';
import type { Occasion } from '@mailhouse/mailbox/values';
import { callOn } from '@mailhouse/mailbox/wire/calls';
import { Link } from '@mailhouse/mailbox/wire/link';
import { logFault } from '../../platform/log/log.ts';
import { postPacket } from './post-packet.ts';
import { type Change, HOLD_ROOM, type ThreadControls, type ThreadStart } from './thread-news.ts';

/** A call looks at the profile too. This is for the clients that only watch. */
const PROFILE_CHECK_MS = 2000;

const start: ThreadStart = workerData;
Object.assign(limits, start.limits);
noteParsingIn(start.parseNote);
start.fatalMessages.forEach(avoid);

let loading: Promise<OpenMailboxes> | undefined;

/** A thread that was started for a command line or a transfer never loads the index's code. */
function openMailboxes(): Promise<OpenMailboxes> {
  loading ??= import('@mailhouse/mailbox/opening/open-mailboxes').then(({ OpenMailboxes }) => {
    const mailboxes = new OpenMailboxes(
      (id, cursor, news) => link.tell({ id, cursor, news } satisfies Change),
      logFault,
    );
    setInterval(() => mailboxes.checkProfiles(), PROFILE_CHECK_MS);
    return mailboxes;
  });
  return loading;
}

const controls: ThreadControls = {
  close: async (id) => (await loading)?.close(id),
  hear: async (id, news) => (await loading)?.hear(id, news),
};

const link: Link = new Link({
  send: (packet) => parentPort && postPacket(parentPort, packet),
  heard: (news) => avoid(news as FatalMessage),
  answer(name, args) {
    if (Object.hasOwn(controls, name)) return Reflect.apply(Reflect.get(controls, name), controls, args);
    const [occasion, ...rest] = args as [Occasion, ...unknown[]];
    const { mount } = occasion;
    const open: Opener = async (work) => (await openMailboxes()).use(mount, work);
    const holdRoom: HoldRoom = start.keepsIndexes
      ? localHoldRoom(mount, open)
      : async (hold) => void (await link.call(HOLD_ROOM, [mount, hold]));
    return name === HOLD_ROOM ? holdRoom(rest[0] as Hold) : callOn(localMailbox(occasion, open, holdRoom), name, rest);
  },
});

parentPort?.on('message', (packet) => link.receive(packet));
if (start.keepsIndexes) await openMailboxes();
