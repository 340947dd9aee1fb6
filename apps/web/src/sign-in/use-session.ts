import { useEffect, useState } from 'react';
import { type Account, api, onSignedOut, sentenceOf } from '../platform/api/api.ts';
import { showView } from '../platform/appearance/view.ts';
import { type Lock, onDeviceChange, readDevice } from '../platform/device/device.ts';
import { hasLockMark } from '../platform/device/lock-mark.ts';
import { onPageRestored } from '../platform/device/page-cache.ts';
import { Observable, useObserved } from '../platform/state/observable.ts';
import { admit, lockCopy, settleWipe } from './device-account.ts';
import { settleSignOut } from './sign-out.ts';

type State =
  | { is: 'unknown' | 'needs-setup' | 'signed-out' }
  | { is: 'unreachable'; reason: string }
  | { is: 'signed-in'; account: Account }
  /** `holdsWork`: this page's memory alone has something unsent. */
  | { is: 'locked'; account: Account; lock: Lock; holdsWork: boolean };

/** Who is signed in: at first whoever this device keeps mail for, then whoever the server says. */
class Session extends Observable<State> {
  #isLeaving = false;

  constructor(private readonly wouldLoseWork: (account: Account) => boolean) {
    super({ is: 'unknown' });
  }

  /** Nothing of one account may stay in the page of another, so a page only ever shows one. */
  get #account(): Account | undefined {
    const state = this.get();
    return 'account' in state ? state.account : undefined;
  }

  /** Returns what stops it. */
  start(): () => void {
    const { account, lock } = readDevice();
    if (account) this.set(lock ? { is: 'locked', account, lock, holdsWork: false } : { is: 'signed-in', account });
    settleWipe().catch(() => {});
    void this.check();
    const stops = [
      onSignedOut(() => this.get().is === 'signed-in' && void this.#lock('ended').then(this.check)),
      onDeviceChange(() => this.#followDevice()),
      onPageRestored(() => this.#followDevice()),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }

  readonly enter = (account: Account) => {
    if (this.#isLeaving) return;
    admit(account);
    if (this.#account && this.#account.id !== account.id) return this.#leave();
    settleWipe().catch(() => {});
    showView(account.isMhView);
    this.set({ is: 'signed-in', account });
  };

  readonly check = async (): Promise<void> => {
    const before = this.get();
    try {
      await settleSignOut();
      const answer = await api.session.current.query();
      // An answer that a sign-in or a refusal has overtaken is out of date.
      if (this.get() !== before) return;
      if (answer.account) return this.enter(answer.account);
      const { needsSetup } = answer;
      await this.#lock(answer.isRevoked ? 'revoked' : 'ended');
      if (!this.#isLeaving && (needsSetup || !this.#account))
        this.set({ is: needsSetup ? 'needs-setup' : 'signed-out' });
    } catch (error) {
      if (!this.#account)
        return this.#isLeaving ? undefined : this.set({ is: 'unreachable', reason: sentenceOf(error) });
      // The service worker may have met a refusal while no page was open.
      if (await hasLockMark(this.#account.id)) await this.#lock(readDevice().lock ?? 'ended');
    }
  };

  /** A page that has shown mail starts afresh, so that none stays in it, unless that would lose work. */
  async #lock(lock: Lock): Promise<void> {
    const state = this.get();
    if (!('account' in state)) return;
    const { account } = state;
    const marked = lockCopy(account, lock);
    const holdsWork = state.is === 'locked' ? state.holdsWork : this.wouldLoseWork(account);
    if (state.is === 'signed-in' && !holdsWork) {
      this.#isLeaving = true;
      this.set({ is: 'unknown' });
      return marked.then(() => location.reload());
    }
    this.set({ is: 'locked', account, lock: readDevice().lock ?? lock, holdsWork });
    await settleWipe().catch(() => {});
  }

  #leave(): void {
    this.#isLeaving = true;
    this.set({ is: 'unknown' });
    location.replace('/');
  }

  /** Another tab has signed in or out, or has been refused. */
  #followDevice(): void {
    const { account, keepsMail, owesSignOut, lock } = readDevice();
    const state = this.get();
    if (!('account' in state)) return;
    if (owesSignOut || (keepsMail && account?.id !== state.account.id)) this.#leave();
    else if (lock && state.is === 'signed-in') void this.#lock(lock);
    else if (!lock && state.is === 'locked') void this.check();
  }
}

/** `wouldLoseWork` tells whether the page has work of that account which a reload would lose. */
export function useSession(wouldLoseWork: (account: Account) => boolean) {
  const [session] = useState(() => new Session(wouldLoseWork));
  useEffect(() => session.start(), [session]);
  return { state: useObserved(session), check: session.check, enter: session.enter };
}
