import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { Loading } from '../../controls/placeholder.tsx';
import { api } from '../../platform/api/api.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { Field, SettingsForm } from '../settings-form.tsx';
import { useLoaded } from '../use-loaded.ts';
import { Confirmation, sensitive } from './confirmation.tsx';
import { Devices, Passkeys } from './devices.tsx';
import type { OwnProps } from './own.ts';
import { Part, UsageLines } from './parts.tsx';
import { Tokens } from './tokens.tsx';
import { TwoStep } from './two-step.tsx';

// A mailbox that can't be opened must not keep anyone from changing a password.
const load = () =>
  Promise.all([api.account.get.query(), api.session.methods.query(), api.account.usage.query().catch(() => undefined)]);

export default function AccountSettings() {
  const { value, problem, reload } = useLoaded(load);
  if (!value) return problem ? <Callout tone="error">{problem}</Callout> : <Loading />;
  const [own, methods, usage] = value;
  const props = { own, reload };
  return (
    <>
      <Part
        title={own.address}
        about={own.extraAddresses.length > 0 && `Also ${own.extraAddresses.join(', ')}`}
        problem={problem}
      >
        {usage && <UsageLines {...usage} />}
      </Part>
      <Password {...props} />
      {methods.canMail && <RecoveryAddress {...props} />}
      <TwoStep {...props} />
      <Passkeys {...props} host={methods.passkeyHost} />
      <Devices {...props} />
      <Tokens {...props} />
      <Confirmation />
    </>
  );
}

function Password({ own, reload }: OwnProps) {
  const [password, setPassword] = useState('');
  const save = async () => {
    await sensitive(() => api.account.setPassword.mutate({ password }));
    setPassword('');
    await reload();
  };
  return (
    <SettingsForm
      title="Password"
      about="A new one signs your other devices out."
      action={own.hasPassword ? 'Change password' : 'Set password'}
      done="The password is changed."
      save={save}
    >
      <input hidden readOnly autoComplete="username" value={own.address} />
      <Field
        label="New password"
        type="password"
        autoComplete="new-password"
        placeholder="8 characters or more"
        minLength={8}
        required
        value={password}
        onChange={(event) => setPassword(event.target.value)}
      />
    </SettingsForm>
  );
}

function RecoveryAddress({ own: { recoveryAddress }, reload }: OwnProps) {
  const { run, problem } = useWork();
  const set = (address: string | null) =>
    sensitive(() => api.account.setRecoveryAddress.mutate({ address })).then(reload);
  return (
    <SettingsForm
      title="Recovery"
      about={
        recoveryAddress
          ? `If you forget your password, the link to reset it goes to ${recoveryAddress}.`
          : 'If you forget your password, the link to reset it has to go somewhere that you can still read.'
      }
      action="Mail a confirmation"
      done="Open the link that was mailed there."
      save={(form) => set(String(form.get('address')))}
      actions={
        recoveryAddress && (
          <Button look="outline" onClick={() => run(() => set(null))}>
            Remove the address
          </Button>
        )
      }
    >
      <Field label="New recovery address" name="address" type="email" required />
      {problem && <Callout tone="error">{problem}</Callout>}
    </SettingsForm>
  );
}
