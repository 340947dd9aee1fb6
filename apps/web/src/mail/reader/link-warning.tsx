import { Callout } from '../../controls/callout.tsx';
import type { MisleadingLink } from './misleading-links.ts';

const MOST_NAMED = 5;

/** It stands outside the frame, where the mail's styles can't hide it. */
export function LinkWarning({ links }: { links: readonly MisleadingLink[] }) {
  if (links.length === 0) return null;
  return (
    <Callout tone="warning">
      {links.slice(0, MOST_NAMED).map(({ claimed, actual }) => (
        <p key={`${claimed} ${actual}`}>
          A link reads {claimed} but leads to <b>{actual}</b>.
        </p>
      ))}
      {links.length > MOST_NAMED && <p>Other links mislead too.</p>}
    </Callout>
  );
}
