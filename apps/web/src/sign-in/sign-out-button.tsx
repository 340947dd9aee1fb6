import { LogOut } from 'lucide-react';
import { lazy, Suspense, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { everyMailOf } from '../replica/mail.ts';
import { signOut } from './sign-out.ts';

const UnsentWarning = lazy(() => import('./unsent-warning.tsx'));

export function SignOutButton({ accountId, hasText }: { accountId: string; hasText?: boolean }) {
  const [unsent, setUnsent] = useState<{ changes: number; drafts: number }>();
  const leave = () => {
    for (const mail of everyMailOf(accountId)) mail.abandon();
    void signOut(accountId);
  };
  const ask = async () => {
    const each = await Promise.all(everyMailOf(accountId).map((mail) => mail.unsent()));
    const found = each.reduce((one, other) => ({
      changes: one.changes + other.changes,
      drafts: one.drafts + other.drafts,
    }));
    if (found.changes + found.drafts > 0) setUnsent(found);
    else leave();
  };
  return (
    <>
      <Button icon={LogOut} label="Sign out" onClick={ask}>
        {hasText && 'Sign out'}
      </Button>
      <Suspense>{unsent && <UnsentWarning {...unsent} stay={() => setUnsent(undefined)} leave={leave} />}</Suspense>
    </>
  );
}
