import { type FormEvent, type ReactNode, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import pane from '../controls/pane.module.css';
import { sentenceOf } from '../platform/api/api.ts';
import styles from './card.module.css';

export function Card({ title, children }: { title: string; children: ReactNode }) {
  return (
    <main className={styles.page}>
      <title>{title}</title>
      <div className={styles.card}>
        <div className={styles.logo} />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

interface FormProps {
  action: string;
  address?: string;
  submit(credentials: { address: string; password: string }): Promise<void>;
  children?: ReactNode;
}

export function CredentialsForm({ action, address, submit, children }: FormProps) {
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);

  const onSubmit = (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    setBusy(true);
    setProblem(undefined);
    submit({ address: String(form.get('address')), password: String(form.get('password')) }).catch((error) => {
      setProblem(sentenceOf(error));
      setBusy(false);
    });
  };

  return (
    <form className={styles.form} method="post" onSubmit={onSubmit}>
      <label>
        Email
        <input
          className={pane.input}
          name="address"
          type="email"
          autoComplete="username"
          defaultValue={address}
          required
        />
      </label>
      <label>
        Password
        <input className={pane.input} name="password" type="password" autoComplete="current-password" required />
      </label>
      {children}
      {problem && <Callout tone="error">{problem}</Callout>}
      <Button type="submit" look="primary" disabled={isBusy}>
        {action}
      </Button>
    </form>
  );
}
