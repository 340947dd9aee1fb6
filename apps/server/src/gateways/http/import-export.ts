import { PassThrough, Readable } from 'node:stream';
import { folderSchema } from '@mailhouse/core/sync/operation';
import type { ImportReport } from '@mailhouse/mailbox/values';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { reasonFor } from '../../platform/log/shown-error.ts';
import { type ContextOf, type Exchange, signedInRoute } from './signed-in-route.ts';
import { uploadedFiles } from './uploaded-files.ts';

/** Streamed to disk, so the limit on a request's size does not hold for it. */
export const IMPORT_ROUTE = '/api/import';

const querySchema = z.object({ folder: folderSchema });

/** Answers with a line of JSON for each report. */
async function importFiles({ services, mount, mailbox, request, reply }: Exchange) {
  const { folder } = querySchema.parse(request.query);
  const files = uploadedFiles(request.raw);
  const reports = await mailbox.importFiles(folder, files);
  const lines = new PassThrough();
  const write = (report: ImportReport) => lines.write(`${JSON.stringify(report)}\n`);
  reply.type('application/x-ndjson').header('x-accel-buffering', 'no').send(lines);
  const run = async () => {
    for await (const report of reports) {
      if (reply.raw.destroyed) return;
      // A report that the client has no room for is outdated by the next.
      if (report.result || !lines.writableNeedDrain) write(report);
    }
  };
  // Two at once would each add what the other was about to.
  await services.locks.alone(`import ${mount.id}`, run).catch((error) => write({ problem: reasonFor(error) }));
  lines.end();
  return reply;
}

function download(reply: FastifyReply, name: string, content: AsyncIterable<Uint8Array>) {
  reply.header('content-disposition', contentDisposition(name)).type('application/octet-stream');
  return reply.send(Readable.from(content, { objectMode: false }));
}

async function exportFolder({ mailbox, request, reply }: Exchange) {
  const { folder } = querySchema.parse(request.query);
  const name = `${folder.replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_')}.mbox`;
  return download(reply, name, await mailbox.exportFolder(folder));
}

async function exportTree({ mailbox, reply }: Exchange) {
  return download(reply, 'Mail.tar', await mailbox.exportTree());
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
