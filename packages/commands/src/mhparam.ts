import { defineCommand } from './framework/command.ts';
import { VERSION_NAME } from './framework/help.ts';
import { sessionIdentity } from './framework/identity.ts';
import { nmhEtcDirectory, transportSettings } from './framework/nmh-installation.ts';
import type { Session } from './framework/session.ts';

export default defineCommand({
  usage: '[profile-components] [switches]',
  switches: {
    components: { negatable: true, help: 'Print each name before its value. This is the default for several names.' },
    all: { help: 'Print every entry of the profile and the context.' },
    version: { help: 'Print the version.' },
    help: { help: 'List the switches.' },
    debug: { shortest: 5, help: 'Print every setting that has a default.' },
  },
  async run(session, { switches, operands }) {
    const { all, debug, components } = switches;
    const { profile } = session.tree;
    const entry = (name: string) => profile.get(name) ?? session.context.get(name);
    let status = 0;
    if (all) {
      if (operands.length > 0) session.warn('profile-components ignored with -all');
      if (components !== undefined) session.warn(`-${components ? '' : 'no'}components ignored with -all`);
      for (const { name, value } of [...profile.components, ...session.context.components])
        session.print(`${name}: ${value}`);
    }
    if (debug) {
      for (const [name, value] of defaults(session)) session.print(`${name}: ${entry(name) ?? value ?? ''}`);
    } else if (!all) {
      for (const name of operands) {
        const value = entry(name) ?? defaults(session).get(name.toLowerCase());
        if (value === undefined) status = 1;
        else session.print((components ?? operands.length > 1) ? `${name}: ${value}` : value);
      }
    }
    return status;
  },
});

/** In nmh's order. Programs are given by name alone, and so are found on PATH. */
function defaults(session: Session): Map<string, string | undefined> {
  const { host } = session;
  const pager = host.environment('PAGER') || 'more';
  return new Map(
    Object.entries({
      context: 'context',
      'mh-sequences': '.mh_sequences',
      buildmimeproc: 'mhbuild',
      fileproc: 'refile',
      foldprot: '700',
      formatproc: undefined,
      incproc: 'inc',
      lproc: pager,
      mailproc: 'mhmail',
      mhlproc: 'mhl',
      moreproc: pager,
      msgprot: '600',
      packproc: 'packf',
      postproc: 'post',
      rmmproc: undefined,
      sendproc: 'send',
      showmimeproc: 'mhshow',
      showproc: 'mhl',
      version: VERSION_NAME,
      whatnowproc: 'whatnow',
      whomproc: 'whom',
      bindir: host.commandDirectory(),
      libexecdir: host.commandDirectory(),
      etcdir: nmhEtcDirectory(session),
      localmbox: sessionIdentity(session).localMailbox,
      sbackup: ',',
      datalocking: 'fcntl',
      spoollocking: transportSettings(session).get('spoollocking') || 'fcntl',
      iconv: 'iconv',
    }),
  );
}
