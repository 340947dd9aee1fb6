import { readFileSync } from 'node:fs';
import { attempt } from '@mailhouse/store/system-error';
import { expect, test } from 'vitest';
import { faultOf, ThreadFault } from './fault.ts';

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test('a fault keeps its kind, code and place, and nothing that its message quotes', () => {
  const errors = [
    thrownBy(() => attempt('unable to read Xanadu', () => readFileSync('/Xanadu/1'))),
    thrownBy(() => JSON.parse('{"subject": Xanadu')),
    Object.assign(new Error('Subject: a\n    at Xanadu (b:1:1)'), { code: 'no Xanadu', response: 'Xanadu' }),
    new ThreadFault(faultOf(new TypeError('Xanadu'))),
    'Xanadu',
  ];
  const faults = errors.map((error) => faultOf(error));
  expect(JSON.stringify(faults)).not.toContain('Xanadu');
  expect(faults).toMatchObject([
    { type: 'MailhouseError', code: 'missing', cause: { code: 'ENOENT', syscall: 'open' } },
    { type: 'SyntaxError', stack: expect.arrayContaining([expect.stringContaining('fault.test.ts')]) },
    { type: 'Error', code: undefined },
    { type: 'TypeError' },
    { type: 'string' },
  ]);
});
