import { MailhouseError } from '../errors.ts';

/** Of a name that the app puts messages in. */
export const MOST_SEQUENCE_CHARACTERS = 256;

const RESERVED = ['new', 'all', 'first', 'last', 'prev', 'next'];
const WELL_FORMED = /^[A-Za-z][A-Za-z0-9]*$/;

/** Whether a user's own sequence, such as a tag, may be called `name`. */
export function isSequenceName(name: string): boolean {
  return name !== 'cur' && !RESERVED.includes(name) && WELL_FORMED.test(name);
}

/** Throws unless messages may be put in `name`. Unlike `isSequenceName` it allows `cur`, as `mark` does. */
export function checkSequenceName(name: string): void {
  if (name === 'cur' || isSequenceName(name)) return;
  if (name === '') throw new MailhouseError('invalid', 'empty sequence name');
  const rule = /^[A-Za-z]/.test(name) ? 'must be alphanumeric' : 'must start with letter';
  throw new MailhouseError('invalid', `sequence name ${RESERVED.includes(name) ? 'is reserved' : rule}: ${name}`);
}
