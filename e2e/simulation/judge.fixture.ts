import { deepStrictEqual, ok } from 'node:assert';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import type { census, Filed } from './terminal.fixture.ts';

type Census = ReturnType<typeof census>;

const lineOf = ({ folder, number, subject, sequences }: Filed) =>
  `${folder}/${number} ${subject} ${sequences.toSorted()}`;
const linesOf = (messages: Filed[]) => messages.map(lineOf).sort();

/** Checks what one operation did to the files. `meant` are the subjects of the rows that the user acted on. */
export function judge(operation: Operation, meant: string[], { problem }: Outcome, before: Census, after: Census) {
  const others = ({ messages }: Census) => messages.filter(({ subject }) => !meant.includes(subject));
  const expected = others(before).map((message) => {
    const { folder, number } = message;
    if (problem) return message;
    if (operation.type === 'rename-folder' && `${folder}/`.startsWith(`${operation.folder}/`)) {
      return { ...message, folder: operation.to + folder.slice(operation.folder.length) };
    }
    if (operation.type !== 'pack-folder' || folder !== operation.folder) return message;
    return {
      ...message,
      number: before.messages.filter((each) => each.folder === folder && each.number <= number).length,
    };
  });
  deepStrictEqual(linesOf(others(after)), linesOf(expected), 'another message was touched');
  if (operation.type === 'make-folder') ok(after.folders.includes(operation.folder), 'the folder was not made');
  if (!('messages' in operation)) return;

  for (const [at, subject] of meant.entries()) {
    const [was, is] = [before, after].map(({ messages }) => messages.filter((each) => each.subject === subject));
    const seenIn = operation.messages[at].folder;
    const outside = (copies: Filed[]) => linesOf(copies.filter(({ folder }) => folder !== seenIn));
    const gained = is.length - was.length;
    if (operation.type === 'remove') {
      deepStrictEqual(outside(is), outside(was), `${subject} was removed from a folder that it had been refiled to`);
      ok(gained === -1 || (gained === 0 && problem), `${subject} was not removed once`);
    } else {
      ok(
        gained === 0 || (gained === 1 && operation.type === 'refile' && operation.link),
        `${subject} was lost or doubled`,
      );
    }
    if (was.length === 0) ok(problem, `nothing told that ${subject} had gone`);
    // Of identical copies, the one that was meant may be gone while another stays.
    if (was.length === 0 || (problem && subject.startsWith('copied'))) continue;
    const isDone = ({ folder, sequences }: Filed) =>
      operation.type === 'refile'
        ? folder === operation.to
        : operation.type === 'mark' &&
          operation.add.every((name) => sequences.includes(name)) &&
          !operation.remove.some((name) => sequences.includes(name));
    const hasWorked =
      operation.type === 'remove' ? !is.some(({ folder }) => folder === seenIn) || was.length > 1 : is.some(isDone);
    ok(hasWorked, `the ${operation.type} did not reach ${subject}`);
  }
}

/** A replica's state and the tree, each in the same terms. */
export function describeState({ folders, listings }: MailState) {
  const messages = [...listings].flatMap(([folder, { numbers, rows }]) =>
    numbers.map((number) => rows.get(number) ?? { folder, number, subject: '?', sequences: [] }),
  );
  const counts = [...folders.values()].map(({ name, total, unseen }) => `${name} ${total} ${unseen}`);
  return { folders: counts.sort(), messages: linesOf(messages) };
}

export function describeTree({ folders, messages }: Census) {
  const counts = folders.map((name) => {
    const held = messages.filter(({ folder }) => folder === name);
    return `${name} ${held.length} ${held.filter(({ sequences }) => sequences.includes('unseen')).length}`;
  });
  return { folders: counts.sort(), messages: linesOf(messages) };
}
