import { api, sentenceOf, statusOf } from '../../platform/api/api.ts';
import { KeptRecord } from '../../platform/device/kept-record.ts';
import { recordNames } from '../../platform/device/storage-names.ts';
import { Observable } from '../../platform/state/observable.ts';
import type { Mail } from '../../replica/mail.ts';
import { type Seen, type Sight, shownUnder } from './shown-numbers.ts';

export type Catalogue = Awaited<ReturnType<typeof api.commands.list.query>>;
export type Result = Awaited<ReturnType<typeof api.commands.run.mutate>>;
type Cur = Result['cur'][number];

export interface Request {
  line: string;
  folder: string;
  /** From when the user began the line. */
  sight: Sight;
  answers: Record<string, boolean>;
}

export interface Entry {
  id: number;
  request: Request;
  /** Undefined while it runs. */
  output?: Result['output'];
  question?: string | undefined;
}

const KEPT_LINES = 200;
const KEPT_ENTRIES = 10;
const KEPT_CURS = 20;

/** This device's side of the command line: its history, its context and what was printed. */
export class Console {
  readonly record: KeptRecord<{ version: 1; history: string[]; stack: string[]; catalogue: Catalogue }>;
  readonly entries = new Observable<readonly Entry[]>([]);
  readonly cur = new Observable<readonly Cur[]>([]);
  #lastId = 0;

  constructor(private readonly mail: Mail) {
    const initial = { version: 1 as const, history: [], stack: [], catalogue: [] };
    this.record = new KeptRecord(recordNames(mail.accountId).commands, initial);
    mail.lastOpened.subscribe(() => this.makeCurrent(mail.lastOpened.get()));
    this.makeCurrent(mail.lastOpened.get());
  }

  /** Offline, the last copy serves. */
  async loadCatalogue(): Promise<void> {
    await Promise.allSettled([
      api.commands.list.query().then((catalogue) => this.record.change({ catalogue })),
      this.mail.forms.load(),
    ]);
  }

  makeCurrent(message: Seen | undefined): void {
    if (!message) return;
    const { folder, number, key } = message;
    const others = this.cur.get().filter((each) => each.folder !== folder);
    this.cur.set([...others, { folder, number, key }].slice(-KEPT_CURS));
  }

  /** Gives nothing if the line could not be run. The transcript says why. */
  async run(request: Request, obstacle?: string): Promise<Result | undefined> {
    const { line, folder, sight, answers } = request;
    const { history, stack } = this.record.get();
    this.record.change({ history: [...history.filter((old) => old !== line), line].slice(-KEPT_LINES) });
    const earlier = this.entries.get().filter(({ question }) => !question);
    const entry = { id: ++this.#lastId, request };
    const show = (done: Partial<Entry>, above = earlier) =>
      this.entries.set([...above, { ...entry, ...done }].slice(-KEPT_ENTRIES));
    const fail = (text: string) => void show({ output: [{ text, isError: true }] });
    if (obstacle) return fail(obstacle);

    show({});
    try {
      // Whatever the user did before has to come first.
      await this.mail.replica.pushed();
      const listed = earlier.flatMap(({ output = [] }) => output.flatMap(({ message }) => message ?? []));
      const shown = shownUnder(line, folder, sight, listed);
      const result = await api.commands.run.mutate({ line, folder, stack, cur: [...this.cur.get()], shown, answers });
      this.cur.set(result.cur.slice(-KEPT_CURS));
      this.record.change({ stack: result.stack });
      // Old listings now have wrong numbers.
      show({ output: result.output, question: result.question }, result.isRenumbered ? [] : earlier);
      return result;
    } catch (error) {
      const isUnanswered = statusOf(error) === undefined;
      return fail(isUnanswered ? 'Commands run on the server, and no answer came from it.' : sentenceOf(error));
    } finally {
      this.mail.replica.wake();
    }
  }

  dropQuestion(): void {
    this.entries.set(this.entries.get().filter(({ question }) => !question));
  }
}

let opened: Console | undefined;

export function consoleOf(mail: Mail): Console {
  opened ??= new Console(mail);
  return opened;
}
