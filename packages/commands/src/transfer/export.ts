import { closeSync, fsyncSync, lstatSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory, temporaryPath, writeFully } from '@mailhouse/store/durable-file';
import { folderMbox } from '@mailhouse/store/export/folder-mbox';
import { treeArchive } from '@mailhouse/store/export/tree-archive';
import { systemError } from '@mailhouse/store/system-error';
import { defineCommand } from '../framework/command.ts';
import { givenFolder } from '../framework/folder-names.ts';
import { counted, progressLine, progressSwitch } from './progress.ts';

export default defineCommand({
  usage: '[+folder] [file] [switches]',
  switches: progressSwitch,
  async run(session, args) {
    const { host, tree } = session;
    const folder = givenFolder(session, args);
    const [file, ...others] = args.words;
    if (others.length > 0) throw new MailhouseError('invalid', 'only one file at a time!');
    if (file === undefined && host.isTerminal('output')) {
      throw new MailhouseError('invalid', 'name a file to write, or redirect standard output');
    }
    if (folder === undefined ? /\.mbox$/.test(file ?? '') : /\.tar$/.test(file ?? '')) {
      throw new MailhouseError('invalid', 'a +folder is exported as an mbox, and the whole tree as a tar archive');
    }
    const line = progressLine(host, args.switches.progress);
    let count = 0;
    const summary = () => `${counted(count, folder === undefined ? 'file' : 'message')} exported`;
    const step = () => {
      count++;
      line.show(summary());
    };
    const onEntry = (path: string, type: string) => {
      if (type === 'symlink') session.warn(`${path} is a symbolic link; what it leads to is not in the archive`);
      if (type !== 'directory') step();
    };
    const chunks = folder === undefined ? treeArchive(tree, { onEntry }) : folderMbox(tree, folder, step);
    try {
      if (file === undefined) for await (const chunk of chunks) host.write(chunk);
      else await writeNewFile(host.resolvePath(file), chunks);
    } finally {
      line.clear();
    }
    if (file !== undefined) session.print(`${summary()} to ${file}`);
  },
});

/** The file gets its name only when it is whole, so that half an export can't pass for a backup. */
async function writeNewFile(path: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
  const temporary = temporaryPath(dirname(path));
  try {
    if (lstatSync(path, { throwIfNoEntry: false })) throw new MailhouseError('refused', `${path} exists already`);
    const fd = openSync(temporary, 'wx', 0o600);
    try {
      let at = 0;
      for await (const chunk of chunks) {
        writeFully(fd, chunk, at);
        at += chunk.length;
      }
      fsyncSync(fd);
      renameSync(temporary, path);
    } finally {
      closeSync(fd);
      rmSync(temporary, { force: true });
    }
    syncDirectory(dirname(path));
  } catch (error) {
    throw systemError(`unable to write ${path}`, error);
  }
}
