import { lazy, Suspense, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { api } from '../../platform/api/api.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { Field, SettingsForm } from '../settings-form.tsx';
import { sensitive } from './confirmation.tsx';
import type { OwnProps } from './own.ts';
import { Buttons, Copyable, Part } from './parts.tsx';

const QrCode = lazy(() => import('./qr-code.tsx'));
const TITLE = 'Authenticator app';

export function TwoStep({ own: { hasTotp, recoveryCodesLeft }, reload }: OwnProps) {
  const { run, problem, isBusy } = useWork();
  const [proposal, setProposal] = useState<{ secret: string; uri: string }>();
  const [codes, setCodes] = useState<string[]>();
  const show = async ({ recoveryCodes }: { recoveryCodes?: string[] }) => {
    await reload();
    setCodes(recoveryCodes);
    setProposal(undefined);
  };

  if (proposal) {
    const { secret, uri } = proposal;
    return (
      <SettingsForm
        title={TITLE}
        about={
          <>
            Scan this with the app, <a href={uri}>open it there</a>, or type in the key.
          </>
        }
        action="Turn on"
        done="From now on, your password needs a code too."
        save={(form) =>
          sensitive(() => api.account.finishTotp.mutate({ secret, code: String(form.get('code')) })).then(show)
        }
        actions={<Button onClick={() => setProposal(undefined)}>Cancel</Button>}
      >
        <Suspense>
          <QrCode text={uri} />
        </Suspense>
        <Copyable text={secret} />
        <Field
          label="The six digits that the app shows"
          name="code"
          inputMode="numeric"
          autoComplete="one-time-code"
          required
        />
      </SettingsForm>
    );
  }

  const button = (text: string, work: () => Promise<unknown>) => (
    <Button look="outline" disabled={isBusy} onClick={() => run(() => sensitive(work))}>
      {text}
    </Button>
  );
  const about = hasTotp
    ? `Your password needs a code too. You have ${counted(recoveryCodesLeft, 'recovery code')} left.`
    : 'With a code from your phone as a second step, your password alone lets nobody in.';
  return (
    <Part title={TITLE} about={about} problem={problem}>
      {codes && (
        <>
          <p>Keep these recovery codes somewhere safe. Each stands in for the app once. They are not shown again.</p>
          <Copyable text={codes.join('\n')} />
        </>
      )}
      <Buttons>
        {hasTotp ? (
          <>
            {button('New recovery codes', () => api.account.renewRecoveryCodes.mutate().then(show))}
            {button('Turn off', () => api.account.removeTotp.mutate().then(() => show({})))}
          </>
        ) : (
          button('Set up an app', () => api.account.startTotp.mutate().then(setProposal))
        )}
      </Buttons>
    </Part>
  );
}
