import { useState } from 'react';
import pane from '../controls/pane.module.css';
import { api } from '../platform/api/api.ts';
import { useWords } from '../platform/appearance/view.ts';
import type { Preferences } from '../replica/preferences.ts';
import styles from './settings.module.css';
import { Field, SettingsForm } from './settings-form.tsx';

type Security = NonNullable<Preferences['relay']>['security'];

export function RelayForm({
  preferences: { relay, serverHasRelay },
  saved,
}: {
  preferences: Preferences;
  saved(): Promise<void>;
}) {
  const say = useWords();
  const [isOwn, setOwn] = useState(relay !== null);
  const save = (form: FormData) => {
    const text = (name: string) => String(form.get(name) ?? '');
    const typed = {
      host: text('host').trim(),
      port: Number(text('port')),
      security: text('security') as Security,
      user: text('user'),
      password: text('password') || undefined,
    };
    return api.preferences.setRelay.mutate({ relay: isOwn ? typed : null }).then(saved);
  };
  const about = serverHasRelay
    ? 'Mail goes through this server’s relay, unless you name one of your own.'
    : 'This server has no relay. Without one of your own, you can write only to its other accounts.';

  return (
    <SettingsForm title={say('Outgoing server', 'Relay')} about={about} save={save}>
      <label className={styles.check}>
        <input type="checkbox" checked={isOwn} onChange={(event) => setOwn(event.target.checked)} />
        Use my own SMTP server
      </label>
      {isOwn && (
        <>
          <div className={styles.row}>
            <Field label="Host" name="host" required autoCapitalize="none" defaultValue={relay?.host} />
            <Field
              label="Port"
              name="port"
              type="number"
              min={1}
              max={65535}
              required
              defaultValue={relay?.port ?? 587}
            />
            <label className={styles.field}>
              Encryption
              <select className={pane.input} name="security" defaultValue={relay?.security ?? 'starttls'}>
                <option value="starttls">STARTTLS</option>
                <option value="tls">TLS</option>
                <option value="none">None</option>
              </select>
            </label>
          </div>
          <div className={styles.row}>
            <Field label="User name" name="user" autoCapitalize="none" defaultValue={relay?.user} />
            <Field
              label="Password"
              name="password"
              type="password"
              autoComplete="new-password"
              placeholder={relay?.user ? 'Unchanged' : undefined}
            />
          </div>
        </>
      )}
    </SettingsForm>
  );
}
