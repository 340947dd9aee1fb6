import { lazy, Suspense } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { FaultBoundary } from '../controls/fault-boundary.tsx';
import { Card } from '../sign-in/card.tsx';
import { useSession } from '../sign-in/use-session.ts';
import { MailApp } from './mail-app.tsx';
import { useUnloadWarning, wouldLoseWork } from './use-unload-warning.ts';

const SignInCard = lazy(() => import('../sign-in/sign-in-card.tsx'));

/** Shows the app, or what stands before it. */
export function Entrance() {
  const { state, check, enter } = useSession(({ id }) => wouldLoseWork(id));
  const isInUse = state.is === 'signed-in' || (state.is === 'locked' && state.holdsWork);
  useUnloadWarning(isInUse ? state.account.id : undefined);
  switch (state.is) {
    case 'signed-in':
      return <MailApp account={state.account} />;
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
    default:
      return (
        <FaultBoundary>
          <Suspense>
            <SignInCard locked={state.is === 'locked' ? state : undefined} enter={enter} />
          </Suspense>
        </FaultBoundary>
      );
  }
}
