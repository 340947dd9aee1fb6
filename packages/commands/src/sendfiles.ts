import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { formatDraft } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { buildDraft } from '@mailhouse/core/mime-writer/build-draft';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { systemError } from '@mailhouse/store/system-error';
import { compressLzw } from './archives/compress.ts';
import { archiveLabel, COMPRESSIONS, type Compression, packArchive } from './archives/pack.ts';
import { fileChunks, withFile } from './drafting/originals.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { withTemporaryFiles } from './mime/temporary-files.ts';
import { refuseIfConfined } from './posting/posting-session.ts';
import { sendFile } from './sending/send-file.ts';

const isCompression = (word: string): word is Compression => Object.hasOwn(COMPRESSIONS, word);

/** Gives the path of the archive, which `write` makes. */
async function archive(
  session: Session,
  names: readonly string[],
  compression: Compression,
  write: (chunks: Iterable<Uint8Array>) => string,
): Promise<string> {
  const { host } = session;
  const path = write([]);
  const options = {
    onEntry: (name: string) => session.print(disarmControls(name)),
    onSkipped: (name: string) => session.warn(`${name} is no file, directory or link, and is left out`),
  };
  const tar = packArchive(host.resolvePath('.'), names, options);
  const file = createWriteStream(path);
  await (compression === 'gzip' ? pipeline(tar, createGzip(), file) : pipeline(tar, file)).catch((error) => {
    throw systemError('unable to write the archive', error);
  });
  if (compression === 'gzip' || compression === 'none') return path;
  if (compression === 'compress') return write(compressLzw(fileChunks(path)));
  const packed = write([]);
  const { status } = await host.run(['/bin/sh', '-c', `${compression} <"$0" >"$1"`, path, packed]);
  if (status !== 0) throw new MailhouseError('system', `${compression} exited with status ${status}`);
  return packed;
}

export default defineCommand({
  usage: '[-seconds] [switches] recipient subject file ...',
  switches: {
    to: { argument: 'recipient', help: 'The recipient, in place of the first word.' },
    subject: { argument: 'subject', anyText: true, help: 'The subject, in place of the second word.' },
    from: { argument: 'sender', help: 'The From field, in place of $PERSON or your own mailbox.' },
    compress: { argument: 'bzip2|compress|gzip|lzma|none', help: 'How to compress the archive; gzip by default.' },
    none: { help: 'Do not compress it.' },
    delay: { argument: 'seconds', help: 'Send it in pieces, pausing this long between them. The same as -seconds.' },
    verbose: { negatable: true, shortest: 4, help: 'Tell each step of the posting.' },
    '*': { hidden: true, help: 'The delay, as in -30.' },
  },
  async run(session, args) {
    refuseIfConfined(session);
    const { switches } = args;
    const unknown = args.all('*').find((word) => !/^-\d+$/.test(word));
    if (unknown) throw new MailhouseError('invalid', `${unknown} unknown`);
    const delay = args.lastOf('*', 'delay') === '*' ? args.all('*').at(-1)?.slice(1) : switches.delay;
    const compression = args.lastOf('compress', 'none') === 'none' ? 'none' : (switches.compress ?? 'gzip');
    if (!isCompression(compression)) throw new MailhouseError('invalid', `unknown compression method "${compression}"`);
    const names = [...args.operands];
    const [to, subject] = [switches.to ?? names.shift(), switches.subject ?? names.shift()];
    if (!to || subject === undefined || names.length === 0) {
      throw new MailhouseError('invalid', 'usage: sendfiles [-seconds] [switches] recipient subject file ...');
    }
    const from = switches.from ?? session.host.environment('PERSON') ?? '';
    const fields = Object.entries({ To: to, Subject: subject, From: from }).map(([name, value]) => ({ name, value }));
    const draft = bytesSource(encodeLossless(formatDraft({ fields, body: '' })));
    return withTemporaryFiles(session, async (write) => {
      const path = withFile(await archive(session, names, compression, write), (content) =>
        write(buildDraft(draft, [{ ...archiveLabel(compression), content }])),
      );
      const splitting = delay === undefined ? ['-nosplit', '-fit'] : ['-split', delay];
      return sendFile(session, path, [...splitting, switches.verbose ? '-verbose' : '-noverbose']);
    });
  },
});
