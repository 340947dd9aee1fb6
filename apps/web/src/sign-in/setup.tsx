import { useEffect, useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { api, sentenceOf } from '../platform/api/api.ts';
import styles from './card.module.css';
import { Card } from './card.tsx';
import { openApp } from './device-account.ts';
import { NameField, newcomerOf, RecoveryField, ViewChoice } from './newcomer-fields.tsx';
import { NewPasswordField, StepField, StepForm } from './step-form.tsx';

type Offer = Awaited<ReturnType<typeof api.setup.offer.mutate>>;
type Choice = 'mount' | 'empty' | 'sample';

const TITLE = 'Set up Mailhouse';
const token = () => location.hash.slice(1);

export function Setup() {
  const [answer, setAnswer] = useState<{ offer?: Offer; refusal?: string }>({});
  useEffect(() => {
    const ask = () =>
      api.setup.offer.mutate({ token: token() }).then(
        (offer) => setAnswer({ offer }),
        (error) => setAnswer({ refusal: sentenceOf(error) }),
      );
    void ask();
    // A newer link, pasted over an older one, differs only in its fragment.
    window.addEventListener('hashchange', ask);
    return () => window.removeEventListener('hashchange', ask);
  }, []);

  if (answer.offer) return <FirstAccount offer={answer.offer} />;
  if (!answer.refusal) return <title>{TITLE}</title>;
  return (
    <Card title={TITLE}>
      <Callout tone="error">{answer.refusal}</Callout>
      <a href="/">Go to the sign-in page</a>
    </Card>
  );
}

function FirstAccount({ offer: { root, problem } }: { offer: Offer }) {
  const [mail, setMail] = useState<Choice>(root ? 'mount' : 'sample');
  const choice = (value: Choice, label: string, detail: string, disabled = false) => (
    <label className={styles.choice}>
      <input type="radio" name="mail" checked={mail === value} disabled={disabled} onChange={() => setMail(value)} />
      {label}
      <small>{detail}</small>
    </label>
  );
  const mountDetail = root ? `${root}, used where it is` : (problem ?? 'No profile was found at $MH or ~/.mh_profile');
  const submit = (field: (name: string) => string) =>
    api.setup.claim
      .mutate({ address: field('address'), password: field('password'), token: token(), mail, ...newcomerOf(field) })
      .then(openApp);

  return (
    <Card title={TITLE}>
      <p>This makes the first account, which is the admin.</p>
      <StepForm action="Create account" submit={submit}>
        <NameField />
        <StepField label="Email" name="address" type="email" autoComplete="username" />
        <NewPasswordField />
        <RecoveryField />
        <fieldset className={styles.choices}>
          <legend>Start with</legend>
          {choice('sample', 'Sample mail', 'A few messages to try things on')}
          {choice('empty', 'An empty mailbox', 'You can import your old mail later')}
          {choice('mount', 'My MH mail', mountDetail, !root)}
        </fieldset>
        <ViewChoice suggestsMh={mail === 'mount'} />
      </StepForm>
    </Card>
  );
}
