import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';

// Each command is replaced by one that records its words, so what the shell completed is what gets recorded.
const RECORDERS =
  'record() { printf "%s|" "$@" >> typed; echo >> typed; }\nrefile() { record "$@"; }\nmailhouse() { record "$@"; }\n';

const shells = [
  { name: 'bash', start: 'bash --noprofile --rcfile rc -i', prelude: '' },
  { name: 'zsh', start: 'zsh -d -i', prelude: 'autoload compinit; compinit -u -D\n' },
];

const completions = [
  ['mailhouse sor\t', 'sortm|'],
  ['mailhouse mark -seq a -nopu\t', 'mark|-seq|a|-nopublic|'],
  ['mailhouse mark -sequence wo\t', 'mark|-sequence|work|'],
  ['refile -retain\t', '-retainsequences|'],
  ['refile uns\t+inbox/sub/d\t', 'unseen|+inbox/sub/deep|'],
  ['refile -src +odd\t', '-src|+odd $(name)|'],
  ['refile -file lett\t', '-file|letter|'],
].map(([typed, words]) => ({ typed, words }));

describe.each(shells)('$name', ({ name, start, prelude }) => {
  const isInstalled = process.env.CI === 'true' || !spawnSync(name, ['--version']).error;

  test.runIf(isInstalled)('completes commands, switches, folders, sequences and files', async () => {
    const rc = `${prelude}source <(mailhouse completion ${name})\n${RECORDERS}PS1='ready> '\n`;
    const home = new Home(filingTree({ files: { rc, '.zshrc': rc, letter: '', 'Mail/odd $(name)/': '' } }));
    const terminal = spawn(...home.invocation('ours', ['script', '-qec', start, '/dev/null'], { TERM: 'dumb' }));
    const lines = [...completions.map(({ typed }) => typed), 'exit'];
    let screen = '';
    terminal.stdout.on('data', (data) => {
      screen += data;
      if (!screen.includes('ready> ')) return;
      screen = '';
      terminal.stdin.write(`${lines.shift() ?? ''}\n`);
    });
    await once(terminal, 'close');
    expect(home.read('typed').trimEnd().split('\n')).toEqual(completions.map(({ words }) => words));
  });
});
