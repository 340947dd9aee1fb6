import { type Draft, draftField, withDraftField } from '@mailhouse/core/draft/draft';
import { ChevronDown } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { Button } from '../controls/button.tsx';
import styles from './draft-fields.module.css';

interface Props {
  draft: Draft;
  isLocked: boolean | undefined;
  edit(draft: Draft): void;
}

const FIELDS = ['From', 'To', 'Cc', 'Bcc', 'Dcc', 'Fcc', 'Subject'];
const ADDRESSEES = ['Bcc', 'Dcc'];

export function DraftFields({ draft, isLocked, edit }: Props) {
  // No recipient is ever out of sight.
  const [shown, setShown] = useState(() => [
    'To',
    'Cc',
    'Subject',
    ...ADDRESSEES.filter((name) => draftField(draft, name)),
  ]);
  const isAddressed = useRef(draftField(draft, 'To') !== '');
  const to = useRef<HTMLInputElement>(null);
  const body = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    body.current?.setSelectionRange(0, 0);
    (isAddressed.current ? body : to).current?.focus();
  }, []);

  return (
    <div className={styles.draft}>
      {FIELDS.filter((name) => shown.includes(name)).map((name) => (
        <div key={name} className={styles.field}>
          <label htmlFor={`field-${name}`}>{name}</label>
          <input
            id={`field-${name}`}
            ref={name === 'To' ? to : undefined}
            {...(name !== 'Subject' && { autoCapitalize: 'none', autoCorrect: 'off', spellCheck: false })}
            autoComplete="off"
            readOnly={isLocked}
            value={draftField(draft, name)}
            onChange={(event) => edit(withDraftField(draft, name, event.target.value))}
          />
          {name === 'Cc' && !shown.includes('From') && (
            <Button icon={ChevronDown} label="More fields" onClick={() => setShown([...shown, 'From', 'Bcc', 'Fcc'])} />
          )}
        </div>
      ))}
      <textarea
        ref={body}
        className={styles.body}
        aria-label="Message"
        dir="auto"
        readOnly={isLocked}
        value={draft.body}
        onChange={(event) => edit({ ...draft, body: event.target.value })}
      />
    </div>
  );
}
