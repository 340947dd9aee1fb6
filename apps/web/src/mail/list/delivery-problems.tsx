import { LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { deliveryNotices } from '../../replica/news.ts';

/** Stays above the list until each notice has been dismissed. */
export function DeliveryProblems({ route }: { route: Route }) {
  const { length } = useObserved(deliveryNotices);
  if (length === 0) return null;
  const review = (
    <LinkButton look="link" {...linkTo({ folder: route.folder, view: 'settings', section: 'receiving' })}>
      Review
    </LinkButton>
  );
  return (
    <Callout tone="warning" actions={review}>
      {counted(length, 'problem')} with incoming mail.
    </Callout>
  );
}
