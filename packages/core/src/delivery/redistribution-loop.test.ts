import { expect, test } from 'vitest';
import { identityOf } from '../address/identity.ts';
import { bytesSource } from '../message/byte-source.ts';
import { encodeLossless } from '../text/lossless.ts';
import { checkNoLoop } from './redistribution-loop.ts';

const me = identityOf(new Map(), { user: 'me', host: 'here.test', fullName: '' });
const check = (text: string) => () => checkNoLoop(bytesSource(encodeLossless(text)), me, ['Lee <lee@there.test>']);
const OWN = 'Resent-From: Me <me@here.test>\nResent-To: kim@there.test,\n LEE@there.test\n';

test.each([
  OWN,
  `${OWN.replaceAll('Resent', 'Prev-Resent')}Resent-From: lee@there.test\nResent-To: me@here.test\n`,
  'Prev-Resent-From: x@y\n'.repeat(10),
  `Return-Path: <>\n\nUser unknown\n\n${OWN}`,
  `Content-Type: multipart/report; boundary=b\n\n--b\n${OWN}`,
])('stops %j', (text) => {
  expect(check(text)).toThrow('mail loop');
});

test.each([
  'From: me@here.test\nTo: lee@there.test\n',
  OWN.replace('me@', 'kim@'),
  OWN.replace('LEE@', 'other@'),
  `Subject: quoted\n\n${OWN}`,
  'Return-Path: <>\n\nSome other bounce\n',
])('lets %j go', (text) => {
  expect(check(text)).not.toThrow();
});
