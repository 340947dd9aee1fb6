import { terminalCharset } from './formatting/terminal.ts';
import { type Command, defineCommand } from './framework/command.ts';
import type { Host } from './framework/host.ts';
import { runProc } from './framework/procs.ts';
import { runCommand } from './framework/run-command.ts';
import { ContentCache } from './mime/cache.ts';
import { collectingHost } from './mime/collecting-host.ts';
import { isChosen } from './mime/content.ts';
import { chooseMessages, forEachMessage, partSelection } from './mime/messages.ts';
import { MimeSettings } from './mime/settings.ts';
import { loadShowForms } from './mime/show-forms.ts';
import { type Showing, showPart } from './mime/show-parts.ts';
import { INTEGRITY_SWITCHES, SELECTION_SWITCHES } from './mime/switches.ts';

async function showFile(host: Host, path: string): Promise<number> {
  const { showCommand } = await import('./showing/show-command.ts');
  const show = showCommand(async () => ({ default: mhshow }));
  return runCommand(host, show, 'show', ['-file', path]);
}

const mhshow: Command = defineCommand({
  usage: '[+folder] [msgs] [switches]',
  switches: {
    verbose: { negatable: true, help: 'Accepted and ignored, as in nmh.' },
    concat: { negatable: true, help: 'Show everything under one pager (the default).' },
    textonly: { negatable: true, help: 'Show only text and attached messages (the default).' },
    inlineonly: { negatable: true, help: 'With -notextonly, still leave out attachments (the default).' },
    file: SELECTION_SWITCHES.file,
    form: { argument: 'formfile', help: 'Lay the header out by this mhl form; mhl.null leaves it out.' },
    header: { negatable: true, help: 'Print a line that names each message (the default).' },
    headerform: { argument: 'formfile', help: 'The format of that line.' },
    markform: { argument: 'formfile', help: 'The format of the line above each part.' },
    part: SELECTION_SWITCHES.part,
    type: SELECTION_SWITCHES.type,
    prefer: SELECTION_SWITCHES.prefer,
    ...INTEGRITY_SWITCHES,
  },
  async run(session, args) {
    const { host } = session;
    const { concat = true, textonly = true, inlineonly = true, check = false } = args.switches;
    const selection = partSelection(args);
    const isNarrowed = selection.parts.length + selection.types.length > 0;
    // nmh runs its default pager even into a pipe, where it only copies.
    const pager =
      session.setting('moreproc') ?? (host.isTerminal('output') ? host.environment('PAGER') || 'more' : undefined);
    const collector = concat && pager ? collectingHost(host) : undefined;
    const showing: Showing = {
      session,
      output: collector ?? host,
      settings: new MimeSettings(session, 'MHSHOW'),
      forms: await loadShowForms(session, args.switches),
      charset: terminalCharset(session),
      partPager: concat ? undefined : pager,
      showFile,
      cache: new ContentCache(session, args.switches),
      check,
      selection,
      textonly: textonly && !isNarrowed,
      inlineonly: inlineonly && !isNarrowed,
    };
    const places = await chooseMessages(session, args, { changesCur: true, marksSeen: true });
    const isAnyRead = await forEachMessage(session, places, args, async (message) => {
      if (!isChosen(message, message.root, selection)) return;
      await showing.forms.showHeader(showing.output, message);
      await showPart(showing, message, message.root);
    });
    const input = collector?.collected();
    if (pager && input?.length) await runProc(host, pager, [], { input });
    return isAnyRead ? 0 : 1;
  },
});

export default mhshow;
