import { Plus } from 'lucide-react';
import { Button } from '../../controls/button.tsx';
import { api } from '../../platform/api/api.ts';
import { passkeyPrompt, passkeysWorkAt } from '../../sign-in/passkey-prompt.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { sensitive } from './confirmation.tsx';
import type { OwnProps } from './own.ts';
import { Buttons, Item, Items, lastUse, Part } from './parts.tsx';

export function Passkeys({ own, reload, host }: OwnProps & { host: string }) {
  const { run, problem, isBusy } = useWork();
  const add = async () => {
    const optionsJSON = await sensitive(() => api.account.startPasskey.mutate());
    const made = await passkeyPrompt(({ startRegistration }) => startRegistration({ optionsJSON }));
    await sensitive(() => api.account.finishPasskey.mutate({ ...made, clientExtensionResults: {} }));
    await reload();
  };
  const remove = (id: string) => sensitive(() => api.account.removePasskey.mutate({ id })).then(reload);
  const place = host === 'localhost' ? 'localhost' : `https://${host}`;
  return (
    <Part
      title="Passkeys"
      about="Your fingerprint, face or PIN, in place of the password and the code."
      problem={problem}
    >
      <Items>
        {own.passkeys.map(({ id, name, usedAt }) => (
          <Item key={id} name={`Made in ${name}`} facts={[lastUse(usedAt)]}>
            <Button look="link" onClick={() => run(() => remove(id))}>
              Remove
            </Button>
          </Item>
        ))}
      </Items>
      {passkeysWorkAt(host) ? (
        <Buttons>
          <Button look="outline" icon={Plus} disabled={isBusy} onClick={() => run(add)}>
            Add a passkey
          </Button>
        </Buttons>
      ) : (
        <p>Passkeys work only when Mailhouse is opened at {place}, in a browser that has them.</p>
      )}
    </Part>
  );
}

export function Devices({ own: { devices }, reload }: OwnProps) {
  const { run, problem } = useWork();
  return (
    <Part title="Devices" about="Where you are signed in. Revoking takes effect at once." problem={problem}>
      <Items>
        {devices.map(({ id, name, source, usedAt, isCurrent }) => (
          <Item key={id} name={name} facts={[isCurrent ? 'This device' : lastUse(usedAt), source]}>
            {!isCurrent && (
              <Button look="link" onClick={() => run(() => api.account.revoke.mutate({ id }).then(reload))}>
                Revoke
              </Button>
            )}
          </Item>
        ))}
      </Items>
      {devices.length > 2 && (
        <Buttons>
          <Button look="outline" onClick={() => run(() => api.account.revokeOtherDevices.mutate().then(reload))}>
            Revoke all others
          </Button>
        </Buttons>
      )}
    </Part>
  );
}
