import { PassThrough, Readable } from 'node:stream';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderSchema } from '@mailhouse/core/sync/operation';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { GAUGE } from '@mailhouse/mailbox/transfer/importing';
import { folderMbox } from '@mailhouse/store/export/folder-mbox';
import { treeArchive } from '@mailhouse/store/export/tree-archive';
import { folderExists } from '@mailhouse/store/folders';
import type { ImportProgress } from '@mailhouse/store/import/import-mail';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { reasonFor } from '../trpc/procedures.ts';
import { receiveFiles } from './receive-files.ts';
import { type ContextOf, type Exchange, signedInRoute } from './signed-in-route.ts';

/** Streamed to disk, so the limit on a request's size does not hold for it. */
export const IMPORT_ROUTE = '/api/import';
const REPORT_MS = 250;

/** A line of an import's answer. The last has `result` or `problem`. */
export interface ImportReport {
  added?: number;
  /** From 0 to 1. */
  share?: number;
  result?: Pick<ImportProgress, 'added' | 'duplicates' | 'deleted' | 'problems'>;
  problem?: string;
}

const querySchema = z.object({ folder: folderSchema });

async function importFiles({ services, account, request, reply }: Exchange) {
  const { folder } = querySchema.parse(request.query);
  const { importing } = services.mailboxes.of(services.accounts.mountOf(account));
  await importing.checkFolder(folder);
  await services.spool.withPath(async (directory) => {
    await receiveFiles(request.raw, directory, await services.quotas.allowance(account));
    const shared = new SharedArrayBuffer(Object.keys(GAUGE).length * Float64Array.BYTES_PER_ELEMENT);
    const gauge = new Float64Array(shared);
    reply.raw.once('close', () => gauge.set([1], GAUGE.stop));
    const lines = new PassThrough();
    const report = (line: ImportReport) => lines.write(`${JSON.stringify(line)}\n`);
    reply.type('application/x-ndjson').header('x-accel-buffering', 'no').send(lines);
    const timer = setInterval(() => report({ added: gauge[GAUGE.added], share: gauge[GAUGE.share] }), REPORT_MS);
    // Two at once would each add what the other was about to.
    await services.locks
      .alone(`import ${account.id}`, () => importing.run(directory, folder, shared))
      .then(
        ({ added, duplicates, deleted, problems }) => report({ result: { added, duplicates, deleted, problems } }),
        (error) => report({ problem: reasonFor(error) }),
      );
    clearInterval(timer);
    lines.end();
  });
  return reply;
}

function download(reply: FastifyReply, name: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>) {
  reply.header('content-disposition', contentDisposition(name)).type('application/octet-stream');
  return reply.send(Readable.from(chunks, { objectMode: false }));
}

async function exportFolder({ services, account, request, reply }: Exchange) {
  const { folder } = querySchema.parse(request.query);
  const tree = openConfinedTree(services.accounts.mountOf(account));
  if (!folderExists(tree, folder)) throw new MailhouseError('missing', `There is no folder +${folder}.`);
  return download(reply, `${folder.replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_')}.mbox`, folderMbox(tree, folder));
}

async function exportTree({ services, account, reply }: Exchange) {
  return download(reply, 'Mail.tar', treeArchive(openConfinedTree(services.accounts.mountOf(account))));
}

export async function serveTransfers(app: FastifyInstance, contextOf: ContextOf): Promise<void> {
  app.get('/api/export/mbox', signedInRoute(contextOf, exportFolder));
  app.get('/api/export/tar', signedInRoute(contextOf, exportTree));
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    scope.post(IMPORT_ROUTE, signedInRoute(contextOf, importFiles));
  });
}
