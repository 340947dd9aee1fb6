import { profileOf } from '@mailhouse/core/profile/profile';
import type { BatchJob } from '../framework/batches.ts';
import type { Host } from '../framework/host.ts';
import { Session } from '../framework/session.ts';
import { folderLinePrinter } from './lines.ts';
import { hitPrinter } from './picked-messages.ts';

/** For a thread. A batch with a warning or an error gives undefined, so that the command reports it in its place. */
export async function batchPrinter(host: Host, job: BatchJob): Promise<(numbers: number[]) => string | undefined> {
  let output = '';
  const write = (text: string | Uint8Array) => {
    output += text;
  };
  const writeError = (text: string) => {
    throw new Error(text);
  };
  const session = new Session({ ...host, write, writeError, now: () => job.now }, job.kind);
  session.context = profileOf(job.context);
  const print = job.kind === 'scan' ? await folderLinePrinter(session, job.setup) : hitPrinter(session, job.setup);
  return (numbers) => {
    output = '';
    try {
      print(numbers);
      return output;
    } catch {
      return undefined;
    }
  };
}
