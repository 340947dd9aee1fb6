import { bytesSource } from '@mailhouse/core/message/byte-source';
import { openMessageFile } from '@mailhouse/store/message-file';
import { defineCommand } from './framework/command.ts';
import { listWithMhl, mhlSwitches } from './showing/mhl-listing.ts';

export default defineCommand({
  usage: '[switches] [files ...]',
  switches: mhlSwitches,
  run(session, { switches, operands }) {
    const { host } = session;
    const files = operands.map((name) => ({ name, open: () => openMessageFile(host.resolvePath(name), name) }));
    const input = { name: '(stdin)', open: () => bytesSource(host.readInput()) };
    const folder = switches.folder ?? host.environment('mhfolder');
    return listWithMhl(session, { ...switches, folder }, files.length > 0 ? files : [input]);
  },
});
