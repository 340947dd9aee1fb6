import { useState } from 'react';
import pane from '../controls/pane.module.css';
import styles from './card.module.css';
import { StepField } from './step-form.tsx';

/** What was typed into the fields below, as set-up and joining send it. */
export const newcomerOf = (field: (name: string) => string) => ({
  name: field('name'),
  recoveryAddress: field('recovery') || undefined,
  isMhView: field('view') === 'mh',
});

export function NameField() {
  return (
    <StepField
      label="Your name"
      name="name"
      autoComplete="name"
      placeholder="As people who get your mail see it"
      maxLength={200}
      required={false}
    />
  );
}

/** `known` is an address that an invitation has reached already. */
export function RecoveryField({ known }: { known?: string | undefined }) {
  return (
    <div className={styles.field}>
      <label htmlFor="recovery">Recovery address</label>
      <input
        id="recovery"
        className={pane.input}
        name="recovery"
        type="email"
        autoComplete="off"
        aria-describedby="recovery-hint"
        placeholder="Optional"
        defaultValue={known}
        required={known !== undefined}
      />
      <small id="recovery-hint">
        Another address of yours, for when you forget your password. You may get a link there, to confirm it.
      </small>
    </div>
  );
}

/** It follows `suggestsMh` until the person chooses. */
export function ViewChoice({ suggestsMh }: { suggestsMh: boolean }) {
  const [chosen, setChosen] = useState<string>();
  const view = chosen ?? (suggestsMh ? 'mh' : 'everyday');
  const choice = (value: string, label: string, detail: string) => (
    <label className={styles.choice}>
      <input type="radio" name="view" value={value} checked={view === value} onChange={() => setChosen(value)} />
      {label}
      <small>{detail}</small>
    </label>
  );
  return (
    <fieldset className={styles.choices}>
      <legend>View (you can switch at any time)</legend>
      {choice('everyday', 'Everyday view', 'Inbox, Sent and Trash, as in other mail apps')}
      {choice('mh', 'MH view', 'For people who also read mail in a terminal')}
    </fieldset>
  );
}
