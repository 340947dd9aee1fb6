import { LogOut } from 'lucide-react';
import { lazy, Suspense, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { mailOf } from '../replica/mail.ts';
import { signOut } from './sign-out.ts';

const UnsentWarning = lazy(() => import('./unsent-warning.tsx'));

export function SignOutButton({ accountId, hasText }: { accountId: string; hasText?: boolean }) {
  const [unsent, setUnsent] = useState<{ changes: number; drafts: number }>();
  const leave = () => {
    mailOf(accountId).abandon();
    void signOut(accountId);
  };
  const ask = async () => {
    const found = await mailOf(accountId).unsent();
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
