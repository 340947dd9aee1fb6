import { ChevronDown } from 'lucide-react';
import { useState } from 'react';
import { api } from '../../platform/api/api.ts';
import { counted } from '../../platform/text/sizes.ts';
import { sensitive } from '../account/confirmation.tsx';
import parts from '../account/parts.module.css';
import { joined, lastUse, storageText } from '../account/parts.tsx';
import settings from '../settings.module.css';
import { Field, SettingsForm } from '../settings-form.tsx';
import styles from './admin.module.css';
import { MemberAccess } from './member-access.tsx';
import type { Member } from './overview.ts';

interface Props {
  member: Member;
  isSelf: boolean;
  reload(): Promise<void>;
}

function indexText({ state, messages, indexed }: Member['index']): string {
  return {
    absent: 'No index yet',
    unreachable: 'The mailbox can’t be reached',
    damaged: 'The index is damaged, and will be built again',
    behind: `${indexed.toLocaleString()} of ${counted(messages, 'message')} indexed`,
    complete: `${counted(messages, 'message')} indexed`,
  }[state];
}

export function MemberRow(props: Props) {
  const [isOpen, setOpen] = useState(false);
  const { address, isAdmin, isDisabled, storage, sending, outbox, index, usedAt } = props.member;
  const stuck = outbox.failed + outbox.uncertain;
  const troubles = joined([
    isDisabled && 'Disabled',
    storage.limit !== null && storage.used >= storage.limit && 'Over quota',
    sending.limit !== null && sending.used >= sending.limit && 'At the sending limit',
    stuck > 0 && `${stuck} stuck in the send queue`,
  ]);
  const waiting = outbox.waiting > 0 && `${outbox.waiting} waiting to go`;
  return (
    <li>
      <details className={styles.member} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary className={parts.item}>
          <div>
            {address}
            <small>
              {joined([isAdmin && 'Admin', storageText(storage), indexText(index), waiting, usedAt && lastUse(usedAt)])}
            </small>
            {troubles && <strong>{troubles}</strong>}
          </div>
          <ChevronDown />
        </summary>
        {isOpen && (
          <div className={styles.editor}>
            <Limits {...props} />
            {!props.isSelf && <MemberAccess {...props} />}
          </div>
        )}
      </details>
    </li>
  );
}

function Limits({ member, isSelf, reload }: Props) {
  const save = (form: FormData) => {
    const limit = (name: string) => (form.get(name) ? Number(form.get(name)) : null);
    const change = {
      address: member.address,
      isAdmin: isSelf || form.has('admin'),
      extraAddresses: String(form.get('addresses')).match(/[^\s,;]+/g) ?? [],
      quotaMegabytes: limit('quota'),
      sendLimit: limit('sending'),
    };
    return sensitive(() => api.admin.change.mutate(change)).then(reload);
  };
  const number = { type: 'number', placeholder: 'The server’s default' };
  return (
    <SettingsForm
      title="Addresses and limits"
      about={`Sent to ${counted(member.sending.used, 'recipient')} in the last 24 hours.`}
      save={save}
    >
      <Field
        label="Extra addresses"
        name="addresses"
        autoCapitalize="none"
        defaultValue={member.extraAddresses.join(', ')}
      />
      <div className={settings.row}>
        <Field label="Quota in MB" name="quota" min={1} defaultValue={member.quotaMegabytes ?? ''} {...number} />
        <Field
          label="Recipients in 24 hours"
          name="sending"
          min={0}
          defaultValue={member.sendLimit ?? ''}
          {...number}
        />
      </div>
      <label className={settings.check}>
        <input type="checkbox" name="admin" defaultChecked={member.isAdmin} disabled={isSelf} />
        Admin
      </label>
    </SettingsForm>
  );
}
