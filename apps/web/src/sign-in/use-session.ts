import { useCallback, useEffect, useRef, useState } from 'react';
import { type Account, api, onSignedOut, sentenceOf } from '../platform/api/api.ts';
import { showView } from '../platform/appearance/view.ts';
import { changeDevice, onDeviceChange, readDevice } from '../platform/device/device.ts';
import { settleSignOut } from './sign-out.ts';

type Session =
  | { state: 'unknown' | 'needs-setup' }
  | { state: 'unreachable'; reason: string }
  /** With an account, the sign-in ran out, and that account's work is still here. */
  | { state: 'signed-out'; account?: Account }
  | { state: 'signed-in'; account: Account };

/** Who is signed in: at first whoever this device keeps mail for, then whoever the server says. */
export function useSession() {
  const [session, setSession] = useState<Session>({ state: 'unknown' });
  /** Nothing of one account may stay in the page of another, so a page only ever shows one. */
  const shown = useRef<Account>(undefined);

  const enter = useCallback((account: Account) => {
    changeDevice({ account: readDevice().keepsMail ? account : undefined, owesSignOut: undefined });
    if (shown.current && shown.current.id !== account.id) return location.replace('/');
    shown.current = account;
    showView(account.isMhView);
    setSession({ state: 'signed-in', account });
  }, []);

  const check = useCallback(() => {
    settleSignOut()
      .then(() => api.session.current.query())
      .then(
        ({ account, needsSetup }) => {
          if (account) enter(account);
          else setSession(needsSetup ? { state: 'needs-setup' } : { state: 'signed-out', account: shown.current });
        },
        (error) => shown.current || setSession({ state: 'unreachable', reason: sentenceOf(error) }),
      );
  }, [enter]);

  useEffect(() => {
    const { account } = readDevice();
    shown.current = account;
    if (account) setSession({ state: 'signed-in', account });
    check();
  }, [check]);
  useEffect(
    () => onSignedOut(() => setSession((now) => (now.state === 'signed-in' ? { ...now, state: 'signed-out' } : now))),
    [],
  );
  useEffect(
    () =>
      onDeviceChange(() => {
        const { account, keepsMail, owesSignOut } = readDevice();
        if (shown.current && (owesSignOut || (keepsMail && account?.id !== shown.current.id))) location.replace('/');
      }),
    [],
  );
  return { session, check, enter };
}
