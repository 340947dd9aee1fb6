import type { Row } from '@mailhouse/core/sync/feed';
import { findRow } from '@mailhouse/core/sync/mail-state';
import { folderFor, type Role } from '@mailhouse/core/sync/roles';
import type { MenuPlace } from '../../controls/menu-place.ts';
import { ignoreSecondTap } from '../../controls/second-tap.ts';
import { say } from '../../platform/appearance/view.ts';
import { currentRoute, leaveFor } from '../../platform/routes/route.ts';
import { Observable } from '../../platform/state/observable.ts';
import { longDate } from '../../platform/text/dates.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle, labelTitle } from '../../platform/text/titles.ts';
import type { Mail } from '../../replica/mail.ts';
import { perform } from './jobs.ts';
import { clearSelection, openItem, selection, type Target } from './selection.ts';
import { linkSteps, markSteps, refileSteps, removeSteps, type Step } from './steps.ts';

export type Question =
  { about: 'refile' | 'link' | 'tag' | 'snooze' | 'remove'; triage: Triage } | { about: 'folder' | 'keys' };

/** The dialog that is open. */
export const question = new Observable<Question | undefined>(undefined);

/** The context menu that is open on a row. */
export const rowMenu = new Observable<{ place: MenuPlace; row: Row; triage: Triage } | undefined>(undefined);

interface Scene {
  mail: Mail;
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
    const { state } = this.scene.mail;
    return this.chosen.map((target) => {
      const row = findRow(state, target.folder, target.key);
      return row ? { ...target, folder: row.folder, number: row.number, sequences: row.sequences } : target;
    });
  }

  get isSelection(): boolean {
    return this.chosen.some(({ key }) => selection.get().has(key));
  }

  /** A conversation counts as flagged if any of it is, and a selection only if all of it is. */
  get isFlagged(): boolean {
    const flags = this.targets.map(({ sequences }) => sequences.includes('flagged'));
    return this.isSelection ? !flags.includes(false) : flags.includes(true);
  }

  ask(about: Extract<Question, { triage: Triage }>['about']): void {
    ignoreSecondTap();
    question.set({ about, triage: this });
  }

  refile(to: string, verb = say('Moved', 'Refiled')): void {
    const title = this.#titleOf(to);
    this.#file(`Moving to ${title}`, refileSteps(this.targets, to), (which) => `${verb}${which} to ${title}.`);
  }

  archive(): void {
    this.refile(this.#folderFor('archive'), 'Moved');
  }

  delete(): void {
    const trash = this.#folderFor('trash');
    if (this.chosen.every(({ folder }) => folder === trash)) this.ask('remove');
    else this.refile(trash, 'Moved');
  }

  remove(): void {
    this.#file('Deleting', removeSteps(this.targets), (which) => `Deleted${which} for good.`);
  }

  snooze(wakeAt: number): void {
    const steps = refileSteps(this.targets, this.#folderFor('snoozed'), wakeAt);
    this.#file('Snoozing', steps, (which) => `Snoozed${which} until ${longDate(wakeAt / 1000)}.`);
  }

  link(folders: readonly string[]): void {
    const titles = folders.map((folder) => this.#titleOf(folder)).join(', ');
    const told = (which: string) => say(`Copied${which} to ${titles}.`, `Linked${which} into ${titles}.`);
    this.#do(say('Copying', 'Linking'), linkSteps(this.targets, folders), told);
  }

  toggleFlag(): void {
    const isOn = !this.isFlagged;
    const steps = markSteps(this.targets, ['flagged'], isOn);
    this.#do('Marking', steps, (which) => `${isOn ? 'Flagged' : 'Unflagged'}${which}.`);
  }

  markUnseen(isOn: boolean): void {
    if (isOn && this.#holdsOpen()) this.#close();
    const steps = markSteps(this.targets, this.scene.mail.state.layout.unseen, isOn);
    this.#do('Marking', steps, (which) => `Marked${which} ${isOn ? say('unread', 'unseen') : say('read', 'seen')}.`);
  }

  tag(name: string, isOn: boolean): void {
    const steps = markSteps(this.targets, [name], isOn);
    const title = labelTitle(name);
    const told = (which: string) =>
      isOn ? `${say('Labelled', 'Marked')}${which} ${title}.` : `Took ${title} off${which}.`;
    this.#do(say('Labelling', 'Marking'), steps, told);
  }

  #folderFor(role: Role): string {
    return folderFor(this.scene.mail.state.layout, role);
  }

  #titleOf(folder: string): string {
    return folderTitle(this.scene.mail.state.layout, folder);
  }

  #holdsOpen(): boolean {
    const { message, compose } = currentRoute();
    return !compose && this.chosen.some(({ key }) => key === message);
  }

  #close(): void {
    ignoreSecondTap();
    leaveFor({ folder: currentRoute().folder });
  }

  #file(title: string, steps: Step[], told: (which: string) => string): void {
    ignoreSecondTap();
    if (steps.length > 0 && this.#holdsOpen()) {
      const advance = this.scene.advances && selection.get().size === 0 && openItem.get()?.advance;
      if (advance) advance();
      else this.#close();
    }
    this.#do(title, steps, told);
  }

  #do(title: string, steps: Step[], told: (which: string) => string): void {
    if (this.isSelection) clearSelection();
    const which = (count: number) => (this.chosen.length > 1 ? ` ${counted(count, 'message')}` : '');
    void perform(this.scene.mail.replica, title, steps, (count) => told(which(count)));
  }
}
