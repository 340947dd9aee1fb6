import { clearScreenText, terminalCapability } from '../formatting/terminal.ts';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';

interface PagerSettings {
  /** The `-moreproc` switch: false or '' for none. */
  moreproc: string | false | undefined;
  rows: number;
  bell: boolean;
  clear: boolean;
}

/** Where mhl's text goes. */
interface Pager {
  /** Called before each message, with its name if it is one of several. */
  startMessage(name: string | undefined): void;
  write(text: string): void;
  finish(): Promise<void>;
}

/** Plain output, or on a terminal the moreproc, or without one a pause after each screenful. */
export async function openPager(session: Session, settings: PagerSettings): Promise<Pager> {
  const { host, tree } = session;
  const clear = settings.clear ? await clearScreenText(session) : '';
  if (!host.isTerminal('output')) return continuous((text) => host.write(text), clear);
  const moreproc = settings.moreproc ?? tree.profile.get('moreproc') ?? (host.environment('PAGER') || 'more');
  if (!moreproc) return screenByScreen(session, settings, clear);
  let input = '';
  const pager = continuous((text) => {
    input += text;
  }, '');
  return {
    ...pager,
    async finish() {
      if (input) await runProc(host, moreproc, [], { input });
    },
  };
}

function continuous(write: (text: string) => void, clear: string): Pager {
  let isFirst = true;
  return {
    startMessage(name) {
      if (!isFirst) write(`\n\n\n${clear}`);
      if (name !== undefined) write(`>>> ${name}\n\n`);
      isFirst = false;
    },
    write,
    finish: async () => write(clear),
  };
}

async function screenByScreen(session: Session, { rows, bell }: PagerSettings, clear: string): Promise<Pager> {
  const { host } = session;
  const standout = (await terminalCapability(session, 'smso')) ?? '';
  const normal = (await terminalCapability(session, 'rmso')) ?? '';
  let row = 0;
  /** Return starts a new screen; the end of input goes on without clearing. */
  const pause = () => {
    host.write(host.readLine() === undefined ? '\n' : clear);
    row = 0;
  };
  return {
    startMessage(name) {
      if (name === undefined) return host.write(clear);
      host.write(`${standout}Press <return> to list "${name}"...${normal}`);
      pause();
    },
    write(text) {
      for (const line of text.split(/(?<=\n)/)) {
        if (!line.endsWith('\n') || ++row < rows) host.write(line);
        else {
          // The echo of Return ends the line.
          host.write(line.slice(0, -1) + (bell ? '\x07' : ''));
          pause();
        }
      }
    },
    finish: async () => {},
  };
}
