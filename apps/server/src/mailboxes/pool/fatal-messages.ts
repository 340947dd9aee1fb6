import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { FatalMessage } from '@mailhouse/mailbox/reading/parse-guard';
import { tolerate } from '@mailhouse/store/system-error';
import { logFault } from '../../platform/log/log.ts';

/** The messages that have ended a thread, kept beside the indexes so that a restart does not try them again. */
export class FatalMessages {
  readonly all: FatalMessage[] = [];
  readonly #path: string;

  constructor(cacheDirectory: string) {
    this.#path = join(cacheDirectory, 'index', 'fatal-messages');
    const text = tolerate(['ENOENT'], () => readFileSync(this.#path, 'utf8')) ?? '';
    for (const [, stage, file = ''] of text.matchAll(/^(header|body) (\S+)$/gm)) {
      this.all.push({ stage: stage === 'header' ? stage : 'body', file });
    }
  }

  add({ stage, file }: FatalMessage): void {
    this.all.push({ stage, file });
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      appendFileSync(this.#path, `${stage} ${file}\n`, { mode: 0o600 });
    } catch (error) {
      logFault(error);
    }
  }
}
