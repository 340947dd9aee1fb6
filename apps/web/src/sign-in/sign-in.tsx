import { KeyRound } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { type Account, api } from '../platform/api/api.ts';
import styles from './card.module.css';
import { CredentialsForm } from './card.tsx';
import { LinkRequest } from './link-request.tsx';
import type { Methods } from './methods.ts';
import { passkeyPrompt, passkeysWorkAt } from './passkey-prompt.ts';
import { leaveForProvider } from './sso-trip.ts';
import { CodeField, needsMore, StepForm } from './step-form.tsx';
import { useWork } from './use-work.ts';

type Credentials = { address: string; password: string };
type Step = { name: 'password' | 'reset' | 'sign-up' } | { name: 'code'; credentials: Credentials };

interface Props {
  address?: string;
  enter(account: Account): void;
  children?: ReactNode;
}

export function SignIn({ address, enter, children }: Props) {
  const [step, setStep] = useState<Step>({ name: 'password' });
  const [methods, setMethods] = useState<Methods>();
  const { run, problem, isBusy } = useWork();
  useEffect(() => {
    // Without an answer there is still the password, whose form will say what is wrong.
    api.session.methods.query().then(setMethods, () => {});
  }, []);

  if (step.name !== 'password') {
    return (
      <>
        {step.name === 'code' ? (
          <StepForm
            action="Continue"
            submit={(field) => api.session.signIn.mutate({ ...step.credentials, code: field('code') }).then(enter)}
          >
            <CodeField />
          </StepForm>
        ) : (
          methods && <LinkRequest kind={step.name} methods={methods} />
        )}
        <Button look="link" onClick={() => setStep({ name: 'password' })}>
          Back
        </Button>
      </>
    );
  }

  const withPassword = (credentials: Credentials) =>
    api.session.signIn.mutate(credentials).then(enter, (error) => {
      if (!needsMore(error)) throw error;
      setStep({ name: 'code', credentials });
    });
  const withPasskey = async () => {
    const optionsJSON = await api.session.startPasskey.mutate();
    const answer = await passkeyPrompt(({ startAuthentication }) => startAuthentication({ optionsJSON }));
    enter(await api.session.finishPasskey.mutate({ ...answer, clientExtensionResults: {} }));
  };
  const withProvider = async () => leaveForProvider('sign-in', await api.session.startSso.mutate());

  return (
    <>
      <CredentialsForm action="Sign in" address={address} submit={withPassword}>
        {children}
      </CredentialsForm>
      {methods && (
        <div className={styles.ways}>
          {methods.provider && (
            <Button look="outline" disabled={isBusy} onClick={() => run(withProvider)}>
              Continue with {methods.provider}
            </Button>
          )}
          {passkeysWorkAt(methods.passkeyHost) && (
            <Button look="outline" icon={KeyRound} disabled={isBusy} onClick={() => run(withPasskey)}>
              Use a passkey
            </Button>
          )}
          {problem && <Callout tone="error">{problem}</Callout>}
          <p>
            <Button look="link" onClick={() => setStep({ name: 'reset' })}>
              Forgot your password?
            </Button>
            {methods.signUpDomains.length > 0 && (
              <Button look="link" onClick={() => setStep({ name: 'sign-up' })}>
                Get an account
              </Button>
            )}
          </p>
        </div>
      )}
    </>
  );
}
