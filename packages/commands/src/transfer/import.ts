import { MailhouseError } from '@mailhouse/core/errors';
import { type ImportProgress, importMail } from '@mailhouse/store/import/import-mail';
import { defineCommand } from '../framework/command.ts';
import { givenFolder } from '../framework/folder-names.ts';
import { counted, progressLine, progressSwitch } from './progress.ts';

export default defineCommand({
  usage: '[+folder] file ... [switches]',
  switches: progressSwitch,
  async run(session, args) {
    const { host, tree } = session;
    if (args.words.length === 0) {
      throw new MailhouseError('invalid', 'name an mbox, an MMDF file, a Maildir, .eml files or a directory of these');
    }
    const folder = givenFolder(session, args) ?? 'imported';
    const inputs = args.words.map((name) => ({ name, path: host.resolvePath(name) }));
    const line = progressLine(host, args.switches.progress);
    const onProgress = (progress: ImportProgress) =>
      line.show(
        `${Math.floor((100 * progress.bytesRead) / (progress.totalBytes || 1))}%: ${summary(progress, folder)}`,
      );
    const result = await importMail(tree, inputs, { folder, onProgress }).finally(line.clear);
    for (const problem of result.problems) session.warn(problem);
    session.print(summary(result, folder));
    return Number(result.problems.length > 0);
  },
});

function summary({ added, duplicates, deleted }: ImportProgress, folder: string): string {
  return [
    `${counted(added, 'message')} added to +${folder}`,
    duplicates > 0 && `${duplicates} there already`,
    deleted > 0 && `${deleted} left out as deleted`,
  ]
    .filter(Boolean)
    .join(', ');
}
