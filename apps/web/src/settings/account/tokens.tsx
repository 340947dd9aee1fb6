import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { api } from '../../platform/api/api.ts';
import { useWork } from '../../sign-in/use-work.ts';
import settings from '../settings.module.css';
import { Field, SettingsForm } from '../settings-form.tsx';
import { sensitive } from './confirmation.tsx';
import type { OwnProps } from './own.ts';
import { Copyable, Item, Items, lastUse, when } from './parts.tsx';

export function Tokens({ own: { tokens }, reload }: OwnProps) {
  const { run, problem } = useWork();
  const [name, setName] = useState('');
  const [made, setMade] = useState<string>();
  const create = async (form: FormData) => {
    const access = form.get('access') === 'full' ? 'full' : 'read';
    const days = Number(form.get('days')) || undefined;
    setMade((await sensitive(() => api.account.createToken.mutate({ name, access, days }))).token);
    setName('');
    await reload();
  };
  const revoke = async (id: string) => {
    await api.account.revoke.mutate({ id });
    setMade(undefined);
    await reload();
  };
  return (
    <SettingsForm
      title="API tokens"
      about="For your own programs. No token can change how you get in."
      action="Make a token"
      done="Copy the token now. It is not shown again."
      save={create}
    >
      <Items>
        {tokens.map(({ id, name, access, usedAt, expiresAt }) => (
          <Item
            key={id}
            name={name}
            facts={[
              access === 'read' ? 'Read-only' : 'Full',
              lastUse(usedAt),
              expiresAt && `Expires ${when(expiresAt)}`,
            ]}
          >
            <Button look="link" onClick={() => run(() => revoke(id))}>
              Revoke
            </Button>
          </Item>
        ))}
      </Items>
      {problem && <Callout tone="error">{problem}</Callout>}
      {made && <Copyable text={made} />}
      <div className={settings.row}>
        <Field
          label="What it is for"
          required
          maxLength={100}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <label className={settings.field}>
          Access
          <select className={pane.input} name="access">
            <option value="read">Read-only</option>
            <option value="full">Full</option>
          </select>
        </label>
        <Field label="Days until it expires" name="days" type="number" min={1} max={3650} placeholder="Never" />
      </div>
    </SettingsForm>
  );
}
