import { lazy, Suspense } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { FaultBoundary } from '../controls/fault-boundary.tsx';
import { Card } from '../sign-in/card.tsx';
import { useSession } from '../sign-in/use-session.ts';
import { MailApp } from './mail-app.tsx';
import { wouldLoseWork } from './use-unload-warning.ts';

const SignInCard = lazy(() => import('../sign-in/sign-in-card.tsx'));

/** Shows the app, or what stands before it. */
export function Entrance() {
  const { state, check, enter } = useSession(({ id }) => wouldLoseWork(id));
  switch (state.is) {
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
          <Callout tone="error">{state.reason}</Callout>
          <Button look="primary" onClick={check}>
            Try again
          </Button>
        </Card>
      );
  }

  const isSignedIn = state.is === 'signed-in';
  const locked = state.is === 'locked' ? state : undefined;
  const account = isSignedIn ? state.account : locked?.holdsWork && locked.account;
  return (
    <>
      {account && <MailApp account={account} isSignedIn={isSignedIn} />}
      {!isSignedIn && (
        <FaultBoundary>
          <Suspense>
            <SignInCard locked={locked} enter={enter} />
          </Suspense>
        </FaultBoundary>
      )}
    </>
  );
}
