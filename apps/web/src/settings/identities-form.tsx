import { Plus } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../controls/button.tsx';
import pane from '../controls/pane.module.css';
import { api, newId } from '../platform/api/api.ts';
import type { Identity } from '../replica/preferences.ts';
import styles from './settings.module.css';
import { Field, SettingsForm } from './settings-form.tsx';

export function IdentitiesForm({ initial, saved }: { initial: Identity[]; saved(): Promise<void> }) {
  const [identities, setIdentities] = useState(() => initial.map((identity) => ({ ...identity, key: newId() })));
  const add = () =>
    setIdentities([...identities, { name: identities[0]?.name ?? '', address: '', signature: '', key: newId() }]);
  return (
    <SettingsForm
      title="Identities"
      about="New mail is from the first. A reply is from the one that the mail came to."
      save={() => api.preferences.setIdentities.mutate({ identities }).then(saved)}
      actions={
        <Button look="outline" icon={Plus} onClick={add}>
          Add an identity
        </Button>
      }
    >
      {identities.map((identity, index) => {
        const others = identities.filter((other) => other !== identity);
        const bound = (name: keyof Identity) => ({
          value: identity[name],
          onChange: ({ target }: { target: { value: string } }) =>
            setIdentities(identities.with(index, { ...identity, [name]: target.value })),
        });
        return (
          <fieldset key={identity.key} className={styles.group} aria-label={`Identity ${index + 1}`}>
            <div className={styles.row}>
              <Field label="Name" {...bound('name')} />
              <Field label="Address" type="email" required {...bound('address')} />
            </div>
            <label className={styles.field}>
              Signature
              <textarea className={`${pane.input} ${styles.lines}`} {...bound('signature')} />
            </label>
            {others.length > 0 && (
              <div className={styles.buttons}>
                {index > 0 && (
                  <Button look="link" onClick={() => setIdentities([identity, ...others])}>
                    Make it the default
                  </Button>
                )}
                <Button look="link" onClick={() => setIdentities(others)}>
                  Remove
                </Button>
              </div>
            )}
          </fieldset>
        );
      })}
    </SettingsForm>
  );
}
