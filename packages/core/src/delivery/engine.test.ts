import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { encodeLossless } from '../text/lossless.ts';
import { ruleMatches, runRules } from './engine.ts';
import { parseRuleFile } from './rule-file.ts';

const text = 'To: a@x,\n b@x\nTo: c@x\nSubject: =?utf-8?q?Caf=C3=A9?= long\n line\n\nX-Body: y\n';
const arrival = { header: readHeader(bytesSource(encodeLossless(text))), sender: 'kim@x', address: 'me+tag@y' };

test.each([
  ['TO', 'B@X', true],
  ['to', 'c@x', true],
  ['subject', 'CAFÉ', true],
  ['subject', 'caf\udce9', true],
  ['subject', '=?utf-8', true],
  ['subject', 'long line', true],
  ['subject', 'l.ne', false],
  ['subject', '', true],
  ['cc', '', false],
  ['x-body', 'y', false],
  ['source', 'kim', true],
  ['addr', '+tag@', true],
  ['addr', 'kim', false],
])('%s %j matches: %s', (field, pattern, matches) => {
  expect(ruleMatches({ field, pattern }, arrival)).toBe(matches);
});

test.each([
  ['* A ok; * A ok2; * ? no; * N no; default A no', 'ok ok2', true],
  ['* R ok; * R ok2', 'ok ok2', false],
  ['* A bad; * N no; * N no; * ? ok', 'bad ok', true],
  ['* R ok; * N ok2; * N no', 'ok ok2', true],
  ['* R ok; cc R no; * N no', 'ok', false],
  ['* N ok', 'ok', true],
  ['* A ok; * A bad', 'ok bad', true],
])('%s performs %s', async (script, performed, isDelivered) => {
  const file = script.replaceAll('; ', '\n').replace(/^(\S+) /gm, '$1 - | ');
  const rules = parseRuleFile(file).flatMap(({ rule }) => rule ?? []);
  const done: string[] = [];
  const result = await runRules(rules, arrival, ({ argument }) => done.push(argument) > 0 && argument !== 'bad');
  expect([done.join(' '), result]).toEqual([performed, isDelivered]);
});
