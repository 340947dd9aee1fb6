import { Send } from 'lucide-react';
import { LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { needsAttention } from '../../replica/writing/send-queue.ts';

function useQueueCounts() {
  const mail = useMail();
  const entries = useObserved(mail.sendQueue.entries);
  const local = useObserved(mail.drafts.waiting);
  const refused = local.filter((draft) => draft.progress.get().problem);
  return { total: entries.length + local.length, problems: entries.filter(needsAttention).length + refused.length };
}

/** Stays above the list until each problem has been dealt with. */
export function QueueProblems({ route }: { route: Route }) {
  const { problems } = useQueueCounts();
  if (problems === 0) return null;
  const review = (
    <LinkButton look="link" {...linkTo({ folder: route.folder, view: 'queue' })}>
      Review
    </LinkButton>
  );
  return (
    <Callout tone="error" actions={review}>
      There is a problem with {counted(problems, 'outgoing message')}.
    </Callout>
  );
}

export function QueueLink({ route }: { route: Route }) {
  const { total } = useQueueCounts();
  if (total === 0) return null;
  return (
    <LinkButton icon={Send} label={`Send queue: ${total}`} {...linkTo({ folder: route.folder, view: 'queue' })}>
      {String(total)}
    </LinkButton>
  );
}
