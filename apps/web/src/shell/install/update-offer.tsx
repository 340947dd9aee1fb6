import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { useRoutePart } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { update } from './updates.ts';

/** It keeps out of the way of an open draft. */
export function UpdateOffer() {
  const reload = useObserved(update);
  const isWriting = useRoutePart(({ compose }) => compose !== undefined);
  if (!reload || isWriting) return null;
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
