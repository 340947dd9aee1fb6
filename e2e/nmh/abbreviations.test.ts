import { expect, test } from 'vitest';
import { parseArguments } from '../../packages/commands/src/framework/switches.ts';
import { findCommand } from '../../packages/commands/src/registry.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';

const COMMANDS = `scan mhlist refile rmm rmf folder flist new mark pick sortm anno show next mhl mhshow mhstore packf
  mhpath mhparam fmttest ap dp install-mh inc msgchk slocal rcvstore rcvpack rcvdist rcvtty`.split(/\s+/);

/** Each switch that `-help` lists, with the length of its shortest abbreviation: `-([no]che)ck` gives two. */
function listedSwitches(help: string) {
  return [...help.matchAll(/^ {2}-([^-\s]\S*)/gm)].flatMap(([, entry = '']) =>
    (entry.includes('[no]') ? ['', 'no'] : ['']).map((no) => {
      const written = entry.replace('[no]', no);
      return { full: written.replace(/[()]/g, ''), shortest: Math.max(written.indexOf(')') - 1, 1) };
    }),
  );
}

describeWithNmh('a switch that we add takes no abbreviation away', () => {
  test.each(COMMANDS)('from %s', async (name) => {
    const theirs = listedSwitches(new Home().run('nmh', [name, '-help']).stdout);
    const { switches = {} } = (await findCommand(name)?.load()) ?? {};
    const meaning = (word: string) => parseArguments(switches, [`-${word}`, '1', '2']).given;
    expect(theirs.map(({ full }) => full)).toContain('version');
    for (const { full, shortest } of theirs) {
      for (let length = shortest; length < full.length; length++) {
        const typed = full.slice(0, length);
        const rivals = theirs.filter((other) => other.full.startsWith(typed) && length >= other.shortest);
        if (rivals.length === 1) expect(meaning(typed), `-${typed}`).toEqual(meaning(full));
      }
    }
  });
});
