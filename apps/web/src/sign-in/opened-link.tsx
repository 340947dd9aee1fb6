import { useEffect, useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { api, sentenceOf } from '../platform/api/api.ts';
import { Card } from './card.tsx';
import { openApp } from './device-account.ts';
import { KeepMailChoice } from './keep-mail-choice.tsx';
import { NameField, newcomerOf, RecoveryField, ViewChoice } from './newcomer-fields.tsx';
import { CodeField, NewPasswordField, needsMore, StepField, StepForm } from './step-form.tsx';

type Link = Awaited<ReturnType<typeof api.links.read.mutate>> & { token: string };

/** The page of a mailed link. Opening it changes nothing, as a mail filter may do that too. */
export function OpenedLink() {
  const [answer, setAnswer] = useState<{ link?: Link; refusal?: string }>({});
  useEffect(() => {
    const read = () => {
      const token = location.hash.slice(1);
      api.links.read.mutate({ token }).then(
        (link) => setAnswer({ link: { ...link, token } }),
        (error) => setAnswer({ refusal: sentenceOf(error) }),
      );
    };
    read();
    window.addEventListener('hashchange', read);
    return () => window.removeEventListener('hashchange', read);
  }, []);

  const { link, refusal } = answer;
  if (link?.kind === 'recovery') return <RecoveryAddress key={link.token} link={link} />;
  if (link) return <NewPassword key={link.token} link={link} />;
  if (!refusal) return <title>Mailhouse</title>;
  return (
    <Card title="Mailhouse">
      <Callout tone="error">{refusal}</Callout>
      <a href="/">Go to the sign-in page</a>
    </Card>
  );
}

function NewPassword({ link: { kind, address, sentTo, token } }: { link: Link }) {
  const [needsCode, setNeedsCode] = useState(false);
  const isReset = kind === 'reset';
  const submit = async (field: (name: string) => string) => {
    await api.links.setPassword
      .mutate({ token, password: field('password'), code: field('code'), ...(!isReset && newcomerOf(field)) })
      .then(openApp, (error) => (needsMore(error) ? setNeedsCode(true) : Promise.reject(error)));
  };
  return (
    <Card title={isReset ? 'Choose a new password' : 'Welcome to Mailhouse'}>
      <p>{isReset ? 'This signs out every device, and revokes every token.' : 'Choose a password, and you are in.'}</p>
      <StepForm action={isReset ? 'Set password' : 'Create account'} submit={submit}>
        {!isReset && <NameField />}
        <StepField label="Email" autoComplete="username" value={address} readOnly />
        <NewPasswordField autoFocus={isReset} />
        {!isReset && <RecoveryField known={sentTo === address ? undefined : sentTo} />}
        {!isReset && <ViewChoice suggestsMh={false} />}
        {needsCode && <CodeField />}
        <KeepMailChoice />
      </StepForm>
    </Card>
  );
}

function RecoveryAddress({ link: { address, sentTo, token } }: { link: Link }) {
  const [isDone, setDone] = useState(false);
  return (
    <Card title="Recovery address">
      <p>
        Links that reset the password of {address} {isDone ? 'now go' : 'are to go'} to {sentTo}.
      </p>
      {isDone ? (
        <a href="/">Go to Mailhouse</a>
      ) : (
        <StepForm
          action="Confirm"
          submit={() => api.links.confirmRecoveryAddress.mutate({ token }).then(() => setDone(true))}
        />
      )}
    </Card>
  );
}
