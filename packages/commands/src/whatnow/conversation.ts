import { existsSync, unlinkSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { backupPath } from '@mailhouse/store/message-file';
import { removeFile } from '@mailhouse/store/remove';
import { attempt } from '@mailhouse/store/system-error';
import { listFile, refileDraft } from '../drafting/draft-programs.ts';
import { chooseResponse, type Response } from '../drafting/responses.ts';
import { runOwnProc } from '../framework/procs.ts';
import { Session } from '../framework/session.ts';
import { Attachments } from './attachments.ts';
import { defaultEditor, nextEditor, runEditor } from './editing.ts';
import { withEnvironment } from './environment.ts';
import { followDirective, followDraft, followOriginals } from './renumbering.ts';

/** An exit status ends the conversation. */
type Outcome = number | undefined;

/** As in nmh, leaving without sending or filing the draft is a failure. */
const UNSENT = 1;
const INTERRUPTED = 130;
const SWITCHES = '[<switches>]';
/** After these, another file of the draft's name may be the draft. */
const REWRITING = ['edit', 'mime', 'send', 'push', 'attach', 'detach'];

/** What whatnow does with one draft. */
export class Conversation {
  private readonly session: Session;
  /** The variables that name the originals, kept true as messages are renumbered. */
  private readonly originals: Record<string, string | undefined> = {};
  private readonly findOriginals: () => Record<string, string | undefined>;
  private readonly renumberDirective: (draft: string) => void;
  private readonly attachments: Attachments;
  private editor: string;
  private needsMime: boolean;

  private readonly responses: (Response & { act(rest: string): Promise<Outcome> | Promise<void> })[] = [
    { name: 'edit', hint: '[<editor> <switches>]', act: (rest) => this.edit(wordsOf(rest)) },
    { name: 'refile', hint: `${SWITCHES} +folder`, act: (rest) => this.refile(wordsOf(rest)) },
    { name: 'mime', hint: SWITCHES, act: (rest) => this.buildMime(wordsOf(rest)) },
    { name: 'display', hint: SWITCHES, act: (rest) => this.display(wordsOf(rest)) },
    { name: 'list', hint: SWITCHES, act: (rest) => listFile(this.session, this.draft, wordsOf(rest)) },
    { name: 'send', hint: SWITCHES, act: (rest) => this.send(wordsOf(rest)) },
    { name: 'push', hint: SWITCHES, act: (rest) => this.send(['-push', ...wordsOf(rest)]) },
    { name: 'whom', hint: SWITCHES, act: async (rest) => void (await this.run('whomproc', 'whom', wordsOf(rest))) },
    { name: 'quit', hint: '[-delete]', act: async (rest) => (/^-?d/.test(rest) ? this.delete() : this.quit()) },
    { name: 'delete', act: async () => this.delete() },
    { name: 'cd', hint: '[directory]', act: (rest) => this.attachments.changeDirectory(rest) },
    { name: 'pwd', act: async () => this.session.print(this.attachments.directory) },
    { name: 'ls', shortest: 2, act: (rest) => this.attachments.listDirectory(rest) },
    { name: 'attach', hint: '[-v]', act: (rest) => this.attachments.attach(rest) },
    { name: 'detach', hint: '[-n]', act: (rest) => this.attachments.detach(rest) },
    { name: 'alist', shortest: 2, hint: '[-ln] ', act: async (rest) => this.attachments.list(rest) },
  ];

  constructor(
    started: Session,
    private draft: string,
  ) {
    this.session = new Session(withEnvironment(started.host, this.originals), started.name);
    this.session.context = started.context;
    this.findOriginals = followOriginals(started);
    this.renumberDirective = followDirective(started, draft);
    this.attachments = new Attachments(this.session, () => this.draft);
    this.editor = defaultEditor(started);
    this.needsMime = started.host.environment('mhautomime') === '1';
  }

  /** Edits the draft with `firstEditor`, if there is one, then asks until the draft is dealt with. */
  async hold(prompt: string, firstEditor: string | undefined): Promise<number> {
    if (firstEditor && !(await this.runEditor(firstEditor, []))) return this.giveUp();
    let findDraft = followDraft(this.session, this.draft);
    for (;;) {
      const line = await this.ask(prompt);
      if (!line) return line === undefined ? INTERRUPTED : UNSENT;
      const chosen = chooseResponse(this.session, this.responses, line);
      const present = findDraft();
      if (present === undefined) {
        throw new MailhouseError('missing', `${this.draft} was removed or replaced meanwhile, so nothing was done`);
      }
      this.draft = present;
      try {
        Object.assign(this.originals, this.findOriginals());
        const outcome = await chosen?.response.act(chosen.rest);
        if (typeof outcome === 'number') return outcome;
      } catch (error) {
        if (!(error instanceof MailhouseError)) throw error;
        this.session.warn(error.message);
      }
      if (chosen && REWRITING.includes(chosen.response.name)) findDraft = followDraft(this.session, this.draft);
    }
  }

  private async ask(prompt: string): Promise<string | undefined> {
    const keyboard = await this.session.host.openKeyboard();
    try {
      return await keyboard.editLine(prompt, (word) => this.attachments.complete(word));
    } finally {
      keyboard.close();
    }
  }

  /** A failed first edit sets a new draft aside, and leaves an older one alone. */
  private giveUp(): number {
    const { session, draft } = this;
    const isNew = session.host.environment('mhuse') === '0' && existsSync(draft);
    if (isNew) removeFile(draft);
    session.warn(`problems with edit--${isNew ? `draft left in ${backupPath(draft)}` : `${draft} preserved`}`);
    return UNSENT;
  }

  private runEditor(editor: string, args: readonly string[]): Promise<boolean> {
    this.editor = nextEditor(this.session, editor);
    return runEditor(this.session, editor, [...args, this.draft]);
  }

  private async edit([editor = this.editor, ...args]: readonly string[]): Promise<void> {
    if (!(await this.runEditor(editor, args))) this.session.warn(`problems with edit--${this.draft} preserved`);
  }

  private async run(entry: string, name: string, words: readonly string[]): Promise<boolean> {
    const options = { ownsInterrupts: true };
    return (await runOwnProc(this.session, entry, name, [...words, this.draft], options)).status === 0;
  }

  private async buildMime(words: readonly string[]): Promise<void> {
    this.renumberDirective(this.draft);
    if (await this.run('buildmimeproc', 'mhbuild', words)) this.needsMime = false;
    else this.session.warn(`problems with edit--${this.draft} preserved`);
  }

  private async display(words: readonly string[]): Promise<void> {
    const alternate = this.session.host.environment('mhaltmsg');
    if (!alternate) throw new MailhouseError('missing', 'no alternate message to display');
    await listFile(this.session, alternate, words);
  }

  private async refile(words: readonly string[]): Promise<Outcome> {
    return (await refileDraft(this.session, this.draft, words)) ? 0 : undefined;
  }

  private async send(words: readonly string[]): Promise<Outcome> {
    const { session, originals } = this;
    const isGone = (name: string) => name in originals && originals[name] === undefined;
    if (isGone('mhaltmsg') && session.host.environment('mhdist') === '1') {
      throw new MailhouseError('missing', 'the message to redistribute is no longer in its folder');
    }
    if (isGone('mhannotate')) session.warn('the original is no longer in its folder, and will not be annotated');
    if (this.needsMime) await this.buildMime([]);
    return !this.needsMime && (await this.run('sendproc', 'send', words)) ? 0 : undefined;
  }

  private quit(): number {
    if (existsSync(this.draft)) this.session.warn(`draft left on ${this.draft}`);
    return UNSENT;
  }

  private delete(): number {
    attempt(`unable to unlink ${this.draft}`, () => unlinkSync(this.draft));
    return UNSENT;
  }
}
