import type { Account } from '../platform/api/api.ts';
import type { Lock } from '../platform/device/device.ts';
import { Card } from './card.tsx';
import { KeepMailChoice } from './keep-mail-choice.tsx';
import { SignIn } from './sign-in.tsx';
import { SignOutButton } from './sign-out-button.tsx';

const REASONS: Record<Lock, string> = {
  ended: 'Your sign-in has ended. Anything that you were writing is still here.',
  revoked: 'This device was signed out from elsewhere. Anything unsent is still here, and goes out once you sign in.',
};

interface Props {
  /** Whose sign-in the server has refused, and how. */
  locked?: { account: Account; lock: Lock };
  enter(account: Account): void;
}

export default function SignInCard({ locked, enter }: Props) {
  return (
    <Card title="Mailhouse">
      {locked && <p>{REASONS[locked.lock]}</p>}
      <SignIn address={locked?.account.address} enter={enter}>
        {!locked && <KeepMailChoice />}
      </SignIn>
      {locked && <SignOutButton accountId={locked.account.id} hasText />}
    </Card>
  );
}
