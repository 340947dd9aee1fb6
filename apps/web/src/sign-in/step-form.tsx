import type { ComponentProps, FormEvent, ReactNode } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import pane from '../controls/pane.module.css';
import { statusOf } from '../platform/api/api.ts';
import styles from './card.module.css';
import { useWork } from './use-work.ts';

/** The server wants a code, or the credential again, before it does what was asked. */
export const needsMore = (error: unknown) => statusOf(error) === 428;

interface Props {
  action: string;
  /** `field` gives what was typed under a name. */
  submit(field: (name: string) => string): Promise<unknown>;
  children?: ReactNode;
}

export function StepForm({ action, submit, children }: Props) {
  const { run, problem, isBusy } = useWork();
  const onSubmit = (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    void run(() => submit((name) => String(form.get(name) ?? '')));
  };
  return (
    <form className={styles.form} method="post" onSubmit={onSubmit}>
      {children}
      {problem && <Callout tone="error">{problem}</Callout>}
      <Button type="submit" look="primary" disabled={isBusy}>
        {action}
      </Button>
    </form>
  );
}

export function StepField({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  return (
    <label>
      {label}
      <input className={pane.input} required {...input} />
    </label>
  );
}

export function NewPasswordField({ autoFocus = false }) {
  return (
    <StepField
      label="Password"
      name="password"
      type="password"
      autoComplete="new-password"
      placeholder="8 characters or more"
      minLength={8}
      autoFocus={autoFocus}
    />
  );
}

export function CodeField() {
  return (
    <>
      <p>Enter the code from your authenticator app, or one of your recovery codes.</p>
      <StepField label="Code" name="code" autoComplete="one-time-code" autoCapitalize="none" autoFocus />
    </>
  );
}
