import { expect, test } from 'vitest';
import { Home } from './home.fixture.ts';
import { atTerminal } from './terminal.fixture.ts';

const message = 'From: =?utf-8?q?Zo=C3=AB?= <zoe@example.org>\nSubject: Plans\x1b[2J\n\nSee  you\nthere\n';
/** Stands in for who(1), so that the only terminal that rcvtty can learn of is the test's own. */
const who = '#!/bin/sh\necho "$LOGIN $LINE 2020-02-03 04:05 (host)"\necho "$LOGIN seat0 2020-02-03"\n';

/** What appears on a pseudo-terminal with this mode, while rcvtty's own output goes nowhere. */
async function screenAfter(args: string, { mode = 620, login = '$(id -un)' } = {}) {
  const home = new Home({ files: { message, 'bin/who': who, 'Mail/short': '%{subject}\n' } });
  const setUp = `export LINE=$(tty | cut -c6-) LOGIN=${login} PATH=$HOME/bin:$PATH; chmod ${mode} $(tty)`;
  const screen = await atTerminal(home, 'ours', `${setUp}; rcvtty ${args} <message >/dev/null 2>&1`, []);
  return screen.replace(/[ \d]\d:\d\d:/, 'TIME:');
}

test.each([
  ['', '\nTIME:    80 Zoë                Plans [2J<<See you there >>\n\x07'],
  ['-nobell -nonewline -width 16', 'TIME:    80 Zoë\n'],
  ['-nobell -form short', '\nPlans [2J\n'],
  ['-nonewline -format "%{folder} %{body}%(nodate{dtimenow})"', 'inbox See you there 0\n\x07'],
  ['grep -i subject', '\nSubject: Plans?[2J\n\x07'],
  ['-nobell printf "\\033[1mnew\\033[0m"', '\n\x1b[1mnew\x1b[0m'],
  ['-nobell -form short no-such-program', '\nPlans [2J\n'],
  ['-nobell -form short true', '\nPlans [2J\n'],
])('rcvtty %s', async (args, notice) => {
  expect(await screenAfter(args)).toBe(`${notice}[0]\n`);
});

test.each([
  ['', { mode: 600 }, ''],
  ['', { mode: 700 }, ''],
  ['-biff', { mode: 620 }, ''],
  ['-biff', { mode: 700 }, 'x\n'],
  ['', { login: 'someone-else' }, ''],
])('rcvtty %s at a terminal with %j writes %j', async (args, terminal, notice) => {
  expect(await screenAfter(`-nobell -nonewline -format x ${args}`, terminal)).toBe(`${notice}[0]\n`);
});
