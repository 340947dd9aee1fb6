import { MailhouseError } from '@mailhouse/core/errors';
import { type Expression, parseExpression, type Term } from '@mailhouse/core/pick/expression';
import { matchesMessage } from '@mailhouse/core/pick/match';
import { type SkimmedMessage, skimmer } from '@mailhouse/store/skim';
import { inBatches } from '../framework/batches.ts';
import type { Session } from '../framework/session.ts';

export interface PickSetup {
  folder: string;
  terms: Term[];
  /** What "yesterday" is counted from. */
  now: number;
}

/** The messages among `numbers` that meet the criteria, as they are found. One that can't be read is reported. */
export function* pickMessages(session: Session, setup: PickSetup, numbers: number[], expression?: Expression) {
  for (const batch of inBatches(session, { kind: 'pick', setup }, numbers)) {
    if (typeof batch === 'string') yield* batch.match(/\d+/g)?.map(Number) ?? [];
    else yield* matching(session, setup.folder, batch, expression);
  }
}

export function hitPrinter(session: Session, { folder, terms, now }: PickSetup): (numbers: number[]) => void {
  const expression = parseExpression(terms, now);
  return (numbers) => session.print([...matching(session, folder, numbers, expression)].join(' '));
}

function* matching(session: Session, folder: string, numbers: readonly number[], expression?: Expression) {
  const skim = skimmer(session.tree, folder);
  for (const number of numbers) {
    const onBadDate = (field: string) =>
      session.warn(`unable to parse ${field} field in message ${number}, matching...`);
    let message: SkimmedMessage | undefined;
    try {
      message = skim(number);
      if (expression && !matchesMessage(expression, message, onBadDate)) continue;
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(`${error.message}, continuing...`);
      continue;
    } finally {
      message?.close();
    }
    yield number;
  }
}
