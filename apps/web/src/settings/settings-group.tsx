import { type ComponentProps, type ReactNode, useId } from 'react';
import pane from '../controls/pane.module.css';
import { sentenceOf } from '../platform/api/api.ts';
import { notify } from '../platform/notices/notices.ts';
import styles from './settings.module.css';

/** Looks like a SettingsForm, for settings that take effect one by one. */
export function SettingsGroup({ title, about, children }: { title: string; about?: ReactNode; children: ReactNode }) {
  const id = useId();
  return (
    <section className={styles.form} aria-labelledby={id}>
      <h3 id={id}>{title}</h3>
      {about && <p className={styles.about}>{about}</p>}
      {children}
    </section>
  );
}

type ChoiceProps = { label: string; options: Iterable<readonly [value: string, text: string]> };

export function Choice({ label, options, ...select }: ChoiceProps & ComponentProps<'select'>) {
  return (
    <label className={styles.field}>
      {label}
      <select className={pane.input} {...select}>
        {Array.from(options, ([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Check({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  return (
    <label className={styles.check}>
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

export function reportFailure(error: unknown): void {
  notify({ text: sentenceOf(error), isProblem: true });
}
