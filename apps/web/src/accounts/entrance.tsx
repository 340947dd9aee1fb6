'use client';

import { useCallback, useEffect, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { type Account, api, onSignedOut, sentenceOf } from '../server/api.ts';
import { MailApp } from '../shell/mail-app.tsx';
import { Card, CredentialsForm } from './card.tsx';

type Session =
  | { state: 'unknown' | 'needs-setup' }
  | { state: 'unreachable'; reason: string }
  /** With an account, the sign-in ran out while the app was open. */
  | { state: 'signed-out'; account?: Account }
  | { state: 'signed-in'; account: Account };

/** Shows the app, or what stands before it. */
export function Entrance() {
  const [session, setSession] = useState<Session>({ state: 'unknown' });
  const check = useCallback(() => {
    api.session.current.query().then(
      ({ account, needsSetup }) =>
        setSession(account ? { state: 'signed-in', account } : { state: needsSetup ? 'needs-setup' : 'signed-out' }),
      (error) => setSession({ state: 'unreachable', reason: sentenceOf(error) }),
    );
  }, []);
  useEffect(check, [check]);
  useEffect(
    () => onSignedOut(() => setSession((now) => (now.state === 'signed-in' ? { ...now, state: 'signed-out' } : now))),
    [],
  );

  switch (session.state) {
    case 'unknown':
      return null;
    case 'needs-setup':
      return (
        <Card title="Mailhouse is not set up yet">
          <p>Open the one-time link that the server printed when it started, or run “mailhouse user add”.</p>
        </Card>
      );
    case 'unreachable':
      return (
        <Card title="Mailhouse">
          <Callout tone="error">{session.reason}</Callout>
          <Button look="primary" onClick={check}>
            Try again
          </Button>
        </Card>
      );
  }

  const { account, state } = session;
  const signIn = async (credentials: { address: string; password: string }) => {
    const next = await api.session.signIn.mutate(credentials);
    // Nothing of one account may stay in the page of another.
    if (account && account.id !== next.id) location.replace('/');
    else setSession({ state: 'signed-in', account: next });
  };
  return (
    <>
      {/* It stays, hidden, through an expired sign-in, so that a draft and the queue do. */}
      {account && <MailApp account={account} isSignedIn={state === 'signed-in'} />}
      {state === 'signed-out' && (
        <Card title="Mailhouse">
          {account && <p>Your sign-in has ended. Anything that you were writing is still here.</p>}
          <CredentialsForm action="Sign in" address={account?.address} submit={signIn} />
        </Card>
      )}
    </>
  );
}
