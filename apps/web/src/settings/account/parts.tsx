import { Copy } from 'lucide-react';
import { type ReactNode, useId, useRef } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { notify } from '../../platform/notices/notices.ts';
import { longDate } from '../../platform/text/dates.ts';
import { byteSize } from '../../platform/text/sizes.ts';
import settings from '../settings.module.css';
import styles from './parts.module.css';

interface PartProps {
  title: string;
  about?: ReactNode;
  problem?: string;
  children: ReactNode;
}

/** A group of settings in which each button acts by itself. */
export function Part({ title, about, problem, children }: PartProps) {
  const id = useId();
  return (
    <section className={settings.form} aria-labelledby={id}>
      <h3 id={id}>{title}</h3>
      {about && <p className={settings.about}>{about}</p>}
      {children}
      {problem && <Callout tone="error">{problem}</Callout>}
    </section>
  );
}

export const Items = ({ children }: { children: ReactNode }) => <ul className={styles.items}>{children}</ul>;

export const Buttons = ({ children }: { children: ReactNode }) => <div className={settings.buttons}>{children}</div>;

export const joined = (facts: unknown[]) => facts.filter(Boolean).join(' · ');

export function Item({ name, facts, children }: { name: string; facts: unknown[]; children?: ReactNode }) {
  return (
    <li className={styles.item}>
      <div>
        {name}
        <small>{joined(facts)}</small>
      </div>
      {children}
    </li>
  );
}

export const when = (milliseconds: number) => longDate(milliseconds / 1000);

export const lastUse = (at: number | undefined) => (at ? `Last used ${when(at)}` : 'Not used yet');

/** Text to take away. A page on plain http:// has no clipboard, and can only select it. */
export function Copyable({ text }: { text: string }) {
  const shown = useRef<HTMLPreElement>(null);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      notify({ text: 'Copied.' });
    } catch {
      if (shown.current) getSelection()?.selectAllChildren(shown.current);
      notify({ text: 'It is selected, for you to copy.' });
    }
  };
  return (
    <div className={styles.secret}>
      <pre ref={shown}>{text}</pre>
      <Button icon={Copy} label="Copy" onClick={copy} />
    </div>
  );
}

type Usage = { used: number; limit: number | null };

export const storageText = ({ used, limit }: Usage) =>
  `${byteSize(used)}${limit === null ? '' : ` of ${byteSize(limit)}`}`;

export function UsageLines({ storage, sending }: { storage: Usage; sending: Usage }) {
  const { used, limit } = storage;
  return (
    <div className={styles.usage}>
      <p>Mail takes {storageText(storage)}.</p>
      {limit !== null && <meter aria-label="Storage" value={used} max={limit} high={limit * 0.9} />}
      {sending.limit !== null && (
        <p>
          Sent to {sending.used} of the {sending.limit} recipients that are allowed in 24 hours.
        </p>
      )}
      {limit !== null && used > limit * 0.9 && (
        <Callout tone="warning">
          Mail that does not fit has to wait. Deleting mail and emptying the trash makes room.
        </Callout>
      )}
    </div>
  );
}
