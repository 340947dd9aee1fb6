import { type Api, sentenceOf, statusOf } from '../../platform/api/api.ts';
import { say } from '../../platform/appearance/view.ts';
import { KeptRecord } from '../../platform/device/kept-record.ts';
import { recordNames } from '../../platform/device/storage-names.ts';
import { Observable } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import type { Mail } from '../../replica/mail.ts';
import { offerUndo } from '../triage/jobs.ts';
import { helpOn, helpTopic } from './help.ts';
import { inViewFor, type Seen, type Sight, shownUnder, toCheck } from './shown-numbers.ts';

export type Catalogue = Awaited<ReturnType<Api['commands']['list']['query']>>;
export type Result = Awaited<ReturnType<Api['commands']['run']['mutate']>>;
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
  /** The folder that its numbers were in, where that is not the request's. */
  source?: string | undefined;
  /** The app's own words, which stand above the output. */
  paragraphs?: string[] | undefined;
  /** For as long as what it filed can be taken back. */
  undo?: (() => void) | undefined;
}

const KEPT_LINES = 200;
const KEPT_ENTRIES = 10;
const KEPT_CURS = 20;

const listedIn = (entries: readonly Entry[]) =>
  entries.flatMap(({ output = [] }) => output.flatMap(({ message }) => message ?? []));

/** This device's side of the command line: its history, its context and what was printed. */
export class Console {
  readonly record: KeptRecord<{ version: 1; history: string[]; stack: string[]; catalogue: Catalogue }>;
  readonly entries = new Observable<readonly Entry[]>([]);
  readonly cur = new Observable<readonly Cur[]>([]);
  #lastId = 0;

  constructor(private readonly mail: Mail) {
    const initial = { version: 1 as const, history: [], stack: [], catalogue: [] };
    this.record = new KeptRecord(recordNames(mail.source.copyId).commands, initial);
    mail.messages.last.subscribe(() => this.makeCurrent(mail.messages.last.get()));
    this.makeCurrent(mail.messages.last.get());
  }

  /** Offline, the last copy serves. */
  async loadCatalogue(): Promise<void> {
    await Promise.allSettled([
      this.mail.api.commands.list.query().then((catalogue) => this.record.change({ catalogue })),
      this.mail.forms.load(),
    ]);
  }

  makeCurrent(message: Seen | undefined): void {
    if (!message) return;
    const { folder, number, key } = message;
    const others = this.cur.get().filter((each) => each.folder !== folder);
    this.cur.set([...others, { folder, number, key }].slice(-KEPT_CURS));
  }

  /** Gives nothing if no command was run. The transcript says why. */
  async run(request: Request): Promise<Result | undefined> {
    const { line, folder, sight, answers } = request;
    const { history, stack } = this.record.get();
    this.record.change({ history: [...history.filter((old) => old !== line), line].slice(-KEPT_LINES) });
    const earlier = this.entries.get().filter(({ question }) => !question);
    const entry = { id: ++this.#lastId, request };
    const show = (done: Partial<Entry>, above = earlier) =>
      this.entries.set([...above, { ...entry, ...done }].slice(-KEPT_ENTRIES));
    const fail = (text: string) => void show({ output: [{ text, isError: true }] });
    show({});
    const topic = helpTopic(line);
    if (topic !== undefined) {
      if (this.record.get().catalogue.length === 0) await this.loadCatalogue();
      const { paragraphs, table } = helpOn(topic, this.record.get().catalogue);
      return void show({ paragraphs, output: table ? [{ text: table }] : [] });
    }
    try {
      // Whatever the user did before has to come first.
      await this.mail.replica.pushed();
      const shown = shownUnder(line, folder, sight, listedIn(earlier));
      const ofThisScene = earlier.filter(({ request }) => request.sight.mixed?.scene === sight.mixed?.scene);
      const inView = inViewFor(line, sight, listedIn(ofThisScene));
      const context = { folder, stack, cur: [...this.cur.get()], shown: toCheck(inView, shown), inView };
      const result = await this.mail.api.commands.run.mutate({ line, ...context, answers });
      this.cur.set(result.cur.slice(-KEPT_CURS));
      this.record.change({ stack: result.stack });
      const { output, question, source, filed } = result;
      // Old listings now have wrong numbers.
      show(
        { output, question, source, ...(filed && this.#tellOf(filed, entry.id)) },
        result.isRenumbered ? [] : earlier,
      );
      return result;
    } catch (error) {
      const isUnanswered = statusOf(error) === undefined;
      return fail(isUnanswered ? 'Commands run on the server, and no answer came from it.' : sentenceOf(error));
    } finally {
      this.mail.replica.wake();
    }
  }

  /** The notice lies behind the open bar, so the transcript has an Undo of its own. */
  #tellOf({ to, isLink, count, undo }: NonNullable<Result['filed']>, id: number): Partial<Entry> {
    const places = to.map((folder) => folderTitle(this.mail.state.layout, folder)).join(', ');
    const verb = isLink ? say('Copied', 'Linked') : say('Moved', 'Refiled');
    const text = `${verb} ${counted(count, 'message')} to ${places}.`;
    const undone = { paragraphs: [`Undone: ${text}`], undo: undefined };
    const onUndo = () =>
      this.entries.set(this.entries.get().map((each) => (each.id === id ? { ...each, ...undone } : each)));
    return { paragraphs: [text], undo: offerUndo(this.mail.replica, text, undo, onUndo) };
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
