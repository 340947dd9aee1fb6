import type { Layout } from '@mailhouse/core/sync/feed';
import { leaveFor, type Route } from '../../platform/routes/route.ts';
import { Observable } from '../../platform/state/observable.ts';
import { longDate } from '../../platform/text/dates.ts';
import { counted } from '../../platform/text/sizes.ts';
import type { Mail } from '../../replica/mail.ts';
import { perform } from './jobs.ts';
import { clearSelection, openItem, selection, type Target } from './selection.ts';
import { linkSteps, markSteps, refileSteps, removeSteps, type Step } from './steps.ts';

export type Question =
  { about: 'refile' | 'link' | 'tag' | 'snooze' | 'remove'; triage: Triage } | { about: 'folder' | 'keys' };

/** The dialog that is open. */
export const question = new Observable<Question | undefined>(undefined);

interface Scene {
  mail: Mail;
  layout: Layout;
  route: Route;
  /** Whether the next message opens when the open one is filed. */
  advances?: boolean;
}

/** What can be done to some messages, wherever they were chosen: by selecting, opening, dragging or swiping. */
export class Triage {
  constructor(
    private readonly scene: Scene,
    private readonly chosen: readonly Target[],
  ) {}

  /** With what the replica has heard of them since they were chosen. */
  get targets(): Target[] {
    const listings = this.scene.mail.replica.snapshot.get().mail?.listings;
    const folders = new Set(this.chosen.map(({ folder }) => folder));
    const rows = [...folders].flatMap((folder) => [...(listings?.get(folder)?.rows.values() ?? [])]);
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return this.chosen.map((target) => {
      const row = byKey.get(target.key);
      return row ? { ...target, folder: row.folder, number: row.number, sequences: row.sequences } : target;
    });
  }

  ask(about: Extract<Question, { triage: Triage }>['about']): void {
    question.set({ about, triage: this });
  }

  refile(to: string, verb = 'Refiled'): void {
    this.#file(`Moving to ${to}`, refileSteps(this.targets, to), (which) => `${verb}${which} to ${to}.`);
  }

  archive(): void {
    this.refile(this.#folderCalled('archive'), 'Moved');
  }

  delete(): void {
    const { trash } = this.scene.layout;
    if (this.chosen.every(({ folder }) => folder === trash)) this.ask('remove');
    else this.refile(trash, 'Moved');
  }

  remove(): void {
    this.#file('Deleting', removeSteps(this.targets), (which) => `Deleted${which} for good.`);
  }

  snooze(wakeAt: number): void {
    const steps = refileSteps(this.targets, this.#folderCalled('snoozed'), wakeAt);
    this.#file('Snoozing', steps, (which) => `Snoozed${which} until ${longDate(wakeAt / 1000)}.`);
  }

  link(folders: readonly string[]): void {
    this.#do('Linking', linkSteps(this.targets, folders), (which) => `Linked${which} into ${folders.join(', ')}.`);
  }

  toggleFlag(): void {
    const { targets } = this;
    const flagged = targets.filter(({ sequences }) => sequences.includes('flagged')).length;
    // A conversation counts as flagged if any of it is, and a selection only if all of it is.
    const isOn = flagged < (this.#isSelection() ? targets.length : 1);
    const steps = markSteps(targets, ['flagged'], isOn);
    this.#do('Marking', steps, (which) => `${isOn ? 'Flagged' : 'Unflagged'}${which}.`);
  }

  markUnseen(isOn: boolean): void {
    if (isOn && this.#holdsOpen()) this.#close();
    const steps = markSteps(this.targets, this.scene.layout.unseen, isOn);
    this.#do('Marking', steps, (which) => `Marked${which} ${isOn ? 'unseen' : 'seen'}.`);
  }

  tag(name: string, isOn: boolean): void {
    const steps = markSteps(this.targets, [name], isOn);
    this.#do('Tagging', steps, (which) => (isOn ? `Tagged${which} ${name}.` : `Took ${name} off${which}.`));
  }

  /** A tree that came from IMAP may have it with a capital. */
  #folderCalled(name: string): string {
    const folders = [...(this.scene.mail.replica.snapshot.get().mail?.folders.keys() ?? [])];
    return folders.includes(name) ? name : (folders.find((folder) => folder.toLowerCase() === name) ?? name);
  }

  #isSelection(): boolean {
    return this.chosen.some(({ key }) => selection.get().has(key));
  }

  #holdsOpen(): boolean {
    const { message, compose } = this.scene.route;
    return !compose && this.chosen.some(({ key }) => key === message);
  }

  #close(): void {
    leaveFor({ folder: this.scene.route.folder });
  }

  #file(title: string, steps: Step[], told: (which: string) => string): void {
    if (steps.length > 0 && this.#holdsOpen()) {
      const advance = this.scene.advances && selection.get().size === 0 && openItem.get()?.advance;
      if (advance) advance();
      else this.#close();
    }
    this.#do(title, steps, told);
  }

  #do(title: string, steps: Step[], told: (which: string) => string): void {
    if (this.#isSelection()) clearSelection();
    const which = (count: number) => (this.chosen.length > 1 ? ` ${counted(count, 'message')}` : '');
    void perform(this.scene.mail.replica, title, steps, (count) => told(which(count)));
  }
}
