import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import type { Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { update } from './updates.ts';

/** It keeps out of the way of an open draft. */
export function UpdateOffer({ route }: { route: Route }) {
  const reload = useObserved(update);
  if (!reload || route.compose) return null;
  const action = (
    <Button look="link" onClick={reload}>
      Update
    </Button>
  );
  return (
    <Callout tone="info" actions={action}>
      A new version of Mailhouse is ready.
    </Callout>
  );
}
