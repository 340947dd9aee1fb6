import { expect, test } from 'vitest';
import { builtInForms } from './built-in-forms.ts';
import { checkWebForm, formKind } from './web-forms.ts';

test('every built-in form that the studio offers can be stored as it is', () => {
  const offered = [...builtInForms].filter(([name]) => formKind(name));
  expect(offered.length).toBeGreaterThan(20);
  for (const [name, text] of offered) expect(() => checkWebForm(name, text), name).not.toThrow();
});

test.each([
  'To: %{from}\nFcc: +sent/2020, outbox\nX-Note: a # b\n--------\n%(decode(friendly{from})) wrote:\n',
  '%<{reply-to}To: %{reply-to}\n%|To: %{from}\n%>Subject: %(decode{subject})\n\n',
  'To:\r\n%<{fcc}Fcc: %{fcc}\r\n%>--------\r\n-- \r\nAda',
])('the reply form %j is allowed', (text) => {
  expect(() => checkWebForm('replcomps', text)).not.toThrow();
});

test.each([
  'context',
  'mhn.defaults',
  '.mh_profile',
  '../scan.x',
  'scan.x/y',
  'scan.',
  'rcvdistcomps',
  'inbox/1',
  'draft',
])('%s is no name for a form', (name) => expect(() => checkWebForm(name, '')).toThrow('A form is called'));

const END = '\n--------\n';

test.each([
  ['scan.x', '%(getenv HOME)', 'scan.x:1:3: %(getenv) is not allowed'],
  ['scan.x', 'a\n\x1b[2J', 'scan.x:2:1: a control character'],
  ['scan.x', '%(zputlit(decode(lit =?us-ascii?q?=1B?=)))', 'no ? in a %(lit)'],
  ['replcomps', `To:\nAttach: /etc/passwd${END}`, 'replcomps:2:1: the field Attach'],
  ['replcomps', `To:\\nattach : x${END}`, 'the field attach'],
  ['replcomps', `%<{x-go}Nmh-Attachment: x\n%>To:${END}`, 'the field Nmh-Attachment'],
  ['replcomps', `Att%(lit ach): x${END}`, 'must start with a name and a colon'],
  ['replcomps', `%{subject}${END}`, 'must start with a name and a colon'],
  ['replcomps', `To: %<{cc}\n%>Attach: x${END}`, 'the field Attach'],
  ['replcomps', `%(void(width))%(putaddr Attach: )${END}`, 'the field Attach'],
  ['replcomps', `To: %(putlit(lit a\\nAttach: x))${END}`, 'must not hold a line break'],
  ['replcomps', `To: %(putlit{subject})Attach: x${END}`, 'could print a line break'],
  ['replcomps', `To: %(void(decode{subject}))%(trim)%(putlit)${END}`, 'could print a line break'],
  ['replcomps', `To: a\\rAttach: x${END}`, 'control character'],
  ['replcomps', `Fcc: /tmp/x${END}`, 'not a path'],
  ['replcomps', `Fcc: +a/../../x${END}`, 'not a path'],
  ['replcomps', `Fcc: a,\n ~/x${END}`, 'not a path'],
  ['replcomps', `Fcc: %{fcc}/x${END}`, 'not a path'],
  ['replcomps', `Fcc: %{subject}${END}`, 'only folder names'],
  ['distcomps', 'Resent-Fcc: %(lit /tmp)\n', 'only folder names'],
  ['components', `To:${END}#text/plain /etc/passwd\n`, 'components:3:1: # could start a directive'],
  ['components', `To:${END}%8190{none}#text/plain /etc/passwd\n`, '# could start a directive'],
  ['components', `To:${END}%(lit #)text/plain /etc/passwd\n`, 'a line break or a #'],
  ['replcomps', 'To: %{from}\n', 'must end with a line of dashes'],
  ['mhl.x', 'body:format', 'mhl.x:1:6: "format" pipes'],
  ['mhl.x', 'from:formatarg="-rf"', 'formatarg is for the formatproc'],
  ['mhl.x', ':#text/plain |id', '# could start a directive'],
  ['mhl.x', 'body:component="#"', '# could start a directive'],
  ['mhl.x', 'from:nocomponent,formatfield="%(decode(lit =?us-ascii?q?=23?=))"', 'no ? in a %(lit)'],
  ['mhl.x', ':Attach: /etc/passwd', 'could be taken for a field'],
])('%s may not be %j', (name, text, complaint) => {
  expect(() => checkWebForm(name, text)).toThrow(complaint);
});
