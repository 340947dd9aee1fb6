import { type ComponentProps, type FormEvent, type ReactNode, useId, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import pane from '../controls/pane.module.css';
import { sentenceOf } from '../platform/api/api.ts';
import { notify } from '../platform/notices/notices.ts';
import styles from './settings.module.css';

interface Props {
  title: string;
  about?: ReactNode;
  save(form: FormData): Promise<unknown>;
  /** What the button says, and the notice afterwards, if not Save and Saved. */
  action?: string;
  done?: string;
  /** Buttons beside Save. */
  actions?: ReactNode;
  children: ReactNode;
}

/** A group of settings that is saved as one. */
export function SettingsForm({ title, about, save, action = 'Save', done = 'Saved.', actions, children }: Props) {
  const id = useId();
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  const onSubmit = async (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    setBusy(true);
    setProblem(undefined);
    await save(new FormData(event.currentTarget)).then(
      () => notify({ text: done }),
      (error) => setProblem(sentenceOf(error)),
    );
    setBusy(false);
  };
  return (
    <form className={styles.form} aria-labelledby={id} onSubmit={onSubmit}>
      <h3 id={id}>{title}</h3>
      {about && <p className={styles.about}>{about}</p>}
      {children}
      {problem && <Callout tone="error">{problem}</Callout>}
      <div className={styles.buttons}>
        <Button type="submit" look="primary" disabled={isBusy}>
          {action}
        </Button>
        {actions}
      </div>
    </form>
  );
}

export function Field({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  return (
    <label className={styles.field}>
      {label}
      <input className={pane.input} autoComplete="off" {...input} />
    </label>
  );
}
