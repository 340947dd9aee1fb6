import type { Command } from '@mailhouse/commands/framework/command';
import { runCommand } from '@mailhouse/commands/framework/run-command';
import { parseArguments } from '@mailhouse/commands/framework/switches';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { checkFolders, checkSwitches, loadAllowed } from './allowed.ts';
import { commandCost } from './command-cost.ts';
import { runInTheApp } from './in-the-app.ts';
import type { Cur, Job, JobResult } from './job.ts';
import { LineRun, Question } from './line-run.ts';
import { splitLine } from './split-line.ts';

async function runWords(run: LineRun, [name = '', ...argv]: string[], isInBackquotes: boolean): Promise<number> {
  const { command } = await loadAllowed(name).catch((error) => {
    throw error instanceof MailhouseError ? new MailhouseError(error.kind, `${name}: ${error.message}`) : error;
  });
  const guarded: Command = {
    ...command,
    async run(session, args) {
      const typed = parseArguments(command.switches, argv);
      checkSwitches(command.switches, typed);
      await run.source?.settle(session, args, isInBackquotes);
      checkFolders(session, args);
      const act = () => runInTheApp({ run, session, command, args, typed, isInBackquotes });
      if (run.job.mount.quotaBytes === undefined) return act();
      const { purpose, bytes } = await commandCost(session, args);
      return run.job.claim(purpose).during(bytes, act);
    },
  };
  run.selection = [];
  return runCommand(run.hostFor(name), guarded, name, argv);
}

async function runAll(run: LineRun, line: string): Promise<number> {
  let words: string[] = [];
  for (const word of splitLine(line)) {
    if (typeof word === 'string') {
      words.push(word);
      continue;
    }
    const status = await runWords(run, word, true);
    const printed = run.transcript.takeWords();
    if (status !== 0) return status;
    // The outer command would take its default.
    if (printed.length === 0) throw new MailhouseError('missing', `${word[0]} printed nothing`);
    words = words.concat(printed);
  }
  return runWords(run, words, false);
}

/** One that kept its number keeps its key, for the index to follow or to find gone. */
function curAfter(run: LineRun, before: readonly Cur[]): Cur[] {
  return [...run.device.cur].map(([folder, number]) => {
    const old = before.find((each) => each.folder === folder && each.number === number);
    return old?.key === undefined ? (run.seenAt({ folder, number }) ?? { folder, number }) : old;
  });
}

/** Runs a line of the command bar. */
export async function runLine(job: Job): Promise<JobResult> {
  const { folder, stack, cur } = job;
  let run: LineRun | undefined;
  try {
    run = new LineRun(job);
    const status = await runAll(run, job.line);
    const { entries } = run.device;
    const [current, source] = [entries.get('Current-Folder') ?? folder, run.source?.borrowed];
    return {
      status,
      output: run.transcript.pieces,
      folder: source !== undefined && current === source ? folder : current,
      source,
      stack: wordsOf(entries.get('Folder-Stack')),
      cur: curAfter(run, cur),
      ...run.outcome,
    };
  } catch (error) {
    const unchanged = { status: 1, output: run?.transcript.pieces ?? [], folder, stack, cur };
    if (error instanceof Question) return { ...unchanged, question: error.message };
    if (!(error instanceof MailhouseError)) throw error;
    return { ...unchanged, output: [...unchanged.output, { text: `${error.message}\n`, isError: true }] };
  }
}
