import { type ChangeEvent, type MouseEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { counted } from '../../platform/text/sizes.ts';
import styles from '../settings.module.css';
import { Field, SettingsForm } from '../settings-form.tsx';
import { Check, Choice, reportFailure } from '../settings-group.tsx';

export type Sources = Awaited<ReturnType<typeof api.fetching.list.query>>;
type Source = Parameters<typeof api.fetching.set.mutate>[0];

const PORTS = { imap: { tls: 993, starttls: 143 }, pop3: { tls: 995, starttls: 110 } };
const BLANK: Source = { protocol: 'imap', security: 'tls', host: '', port: 993, user: '', removes: false };

const usualPort = ({ protocol, security }: Source) => PORTS[protocol][security];

export function SourceForm({ source, close }: { source: Sources['remotes'][number] | undefined; close(): unknown }) {
  const [typed, setTyped] = useState<Source>(source ?? BLANK);
  const [verdict, setVerdict] = useState<{ tone: 'info' | 'error'; text: string }>();
  const [isStopping, setStopping] = useState(false);
  const change = (part: Partial<Source>) => {
    const next = { ...typed, ...part };
    setTyped(!('port' in part) && typed.port === usualPort(typed) ? { ...next, port: usualPort(next) } : next);
    setVerdict(undefined);
  };
  const bound = (name: 'protocol' | 'security' | 'host' | 'user' | 'password') => ({
    value: typed[name] ?? '',
    onChange: ({ target }: ChangeEvent<{ value: string }>) => change({ [name]: target.value }),
  });
  const given = { ...typed, host: typed.host.trim(), password: typed.password || undefined };
  const test = async ({ currentTarget }: MouseEvent<HTMLButtonElement>) => {
    if (!currentTarget.form?.reportValidity()) return;
    setVerdict({ tone: 'info', text: 'Connecting…' });
    await api.fetching.test.mutate(given).then(
      ({ messages }) => setVerdict({ tone: 'info', text: `It works. The inbox has ${counted(messages, 'message')}.` }),
      (error) => setVerdict({ tone: 'error', text: sentenceOf(error) }),
    );
  };
  const actions = (
    <>
      <Button look="outline" onClick={test}>
        Test the connection
      </Button>
      <Button onClick={close}>Cancel</Button>
      {source && (
        <Button look="link" onClick={() => setStopping(true)}>
          Remove
        </Button>
      )}
    </>
  );

  return (
    <SettingsForm
      title={source ? 'Edit the account' : 'Add an account'}
      about="All the mail in its inbox is fetched, old mail too."
      save={async () => {
        await api.fetching.set.mutate(given);
        await close();
      }}
      actions={actions}
    >
      <div className={styles.row}>
        <Choice label="Protocol" options={Object.entries({ imap: 'IMAP', pop3: 'POP3' })} {...bound('protocol')} />
        <Choice
          label="Encryption"
          options={Object.entries({ tls: 'TLS', starttls: 'STARTTLS' })}
          {...bound('security')}
        />
      </div>
      <div className={styles.row}>
        <Field label="Host" required autoCapitalize="none" {...bound('host')} />
        <Field
          label="Port"
          type="number"
          min={1}
          max={65535}
          required
          value={typed.port || ''}
          onChange={({ target }) => change({ port: Number(target.value) })}
        />
      </div>
      <div className={styles.row}>
        <Field label="User name" required autoCapitalize="none" {...bound('user')} />
        <Field
          label="Password"
          type="password"
          autoComplete="new-password"
          required={!source}
          placeholder={source && 'Unchanged'}
          {...bound('password')}
        />
      </div>
      <Check
        label="Leave mail on that server"
        checked={!typed.removes}
        onChange={({ target }) => change({ removes: !target.checked })}
      />
      {verdict && <Callout tone={verdict.tone}>{verdict.text}</Callout>}
      {source && isStopping && (
        <Callout
          tone="error"
          actions={
            <Button look="link" onClick={() => api.fetching.remove.mutate(source).then(close, reportFailure)}>
              Stop fetching
            </Button>
          }
        >
          Fetched mail stays. If you add this account again, what is still on its server comes a second time.
        </Callout>
      )}
    </SettingsForm>
  );
}
