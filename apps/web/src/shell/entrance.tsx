'use client';

import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { Card } from '../sign-in/card.tsx';
import { KeepMailChoice } from '../sign-in/keep-mail-choice.tsx';
import { SignIn } from '../sign-in/sign-in.tsx';
import { SignOutButton } from '../sign-in/sign-out-button.tsx';
import { useSession } from '../sign-in/use-session.ts';
import { MailApp } from './mail-app.tsx';

/** Shows the app, or what stands before it. */
export function Entrance() {
  const { session, check, enter } = useSession();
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
  return (
    <>
      {/* It stays, hidden, through an expired sign-in, so that a draft and the queue do. */}
      {account && <MailApp account={account} isSignedIn={state === 'signed-in'} />}
      {state === 'signed-out' && (
        <Card title="Mailhouse">
          {account && <p>Your sign-in has ended. Anything that you were writing is still here.</p>}
          <SignIn address={account?.address} enter={enter}>
            {!account && <KeepMailChoice />}
          </SignIn>
          {account && <SignOutButton accountId={account.id} hasText />}
        </Card>
      )}
    </>
  );
}
