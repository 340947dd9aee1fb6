import { MailCheck } from 'lucide-react';
import { useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { api } from '../platform/api/api.ts';
import type { Methods } from './methods.ts';
import { StepField, StepForm } from './step-form.tsx';

/** Asks the server to mail a link. It does not say whether there is such an account, so neither can this. */
export function LinkRequest({ kind, methods }: { kind: 'reset' | 'sign-up'; methods: Methods }) {
  const [asked, setAsked] = useState<string>();
  if (!methods.canMail) return <p>Ask your admin for a link that sets a new password.</p>;
  if (asked) {
    return (
      <Callout tone="info" icon={MailCheck}>
        <span role="status">
          {kind === 'reset'
            ? `If ${asked} has an account, a link is on its way to its recovery address, or else to itself. If none comes, ask your admin.`
            : `Unless ${asked} has an account already, a link is on its way there. Open it to choose a password.`}
        </span>
      </Callout>
    );
  }
  const request = kind === 'reset' ? api.links.requestReset : api.links.requestSignUp;
  return (
    <StepForm
      action="Mail me a link"
      submit={(field) => request.mutate({ address: field('address') }).then(() => setAsked(field('address')))}
    >
      <p>
        {kind === 'reset'
          ? 'You will get a link that sets a new password.'
          : `Anyone with an address at ${methods.signUpDomains.join(' or ')} can have an account.`}
      </p>
      <StepField label="Email" name="address" type="email" autoComplete="username" autoFocus />
    </StepForm>
  );
}
