import { addressPrefix, type Draft, draftField, withDraftField } from '@mailhouse/core/draft/draft';
import { ChevronDown } from 'lucide-react';
import { useLayoutEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../controls/button.tsx';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { AddressInput } from './address-input.tsx';
import styles from './draft-fields.module.css';
import { SenderSelect } from './sender-select.tsx';

export interface FieldsProps {
  draft: Draft;
  isLocked: boolean;
  edit(draft: Draft): void;
}

const RECIPIENTS = ['To', 'Cc', 'Bcc', 'Dcc'];

export function DraftFields({ showsFcc, ...props }: FieldsProps & { showsFcc: boolean }) {
  const isMhView = useIsMhView();
  const { draft, isLocked, edit } = props;
  const identities = useObserved(useMail().preferences)?.identities ?? [];
  const prefix = addressPrefix(draft);
  const textOf = (name: string) => draftField(draft, prefix + name);
  // No recipient is ever out of sight.
  const [shown, setShown] = useState(() => ['To', 'Cc', ...RECIPIENTS.filter(textOf)]);
  const isExpanded = shown.includes('Fcc');
  const fields = useRef<HTMLDivElement>(null);
  const isAddressed = useRef(textOf('To') !== '' && !prefix);
  // Before the fields are drawn: later, the first keys would be lost, or the focus taken from a field that was clicked.
  useLayoutEffect(() => {
    const body = fields.current?.querySelector('textarea');
    body?.setSelectionRange(0, 0);
    (isAddressed.current ? body : fields.current?.querySelector('input'))?.focus();
  }, []);

  const control = (name: string) => ({
    id: `field-${name}`,
    value: textOf(name),
    readOnly: isLocked,
    autoComplete: 'off',
    ...(name !== 'Subject' && { autoCapitalize: 'none', autoCorrect: 'off', spellCheck: false }),
  });
  const change = (name: string, value: string) => edit(withDraftField(draft, prefix + name, value));
  const addBcc = () => {
    flushSync(() => setShown([...shown, 'Bcc']));
    document.getElementById('field-Bcc')?.focus();
  };

  return (
    <div ref={fields} className={styles.draft}>
      <div className={styles.field}>
        <label htmlFor="field-From">From</label>
        <SenderSelect id="field-From" identities={identities} {...props} />
      </div>
      {RECIPIENTS.filter((name) => shown.includes(name)).map((name) => (
        <div key={name} className={styles.field}>
          <label htmlFor={`field-${name}`}>{name}</label>
          <AddressInput {...control(name)} change={(value) => change(name, value)} />
          {name === 'Cc' && !isMhView && !shown.includes('Bcc') && (
            <Button look="link" onClick={addBcc}>
              Add Bcc
            </Button>
          )}
          {name === 'Cc' && isMhView && !isExpanded && (
            <Button icon={ChevronDown} label="More fields" onClick={() => setShown([...shown, 'Bcc', 'Fcc'])} />
          )}
        </div>
      ))}
      {[...(isExpanded || showsFcc ? ['Fcc'] : []), ...(prefix ? [] : ['Subject'])].map((name) => (
        <div key={name} className={styles.field}>
          <label htmlFor={`field-${name}`}>{name}</label>
          <input {...control(name)} onChange={(event) => change(name, event.target.value)} />
        </div>
      ))}
      {prefix ? (
        <p className={styles.note}>The message goes on unchanged, with its author as its sender.</p>
      ) : (
        <textarea
          className={styles.body}
          aria-label="Message"
          dir="auto"
          readOnly={isLocked}
          value={draft.body}
          onChange={(event) => edit({ ...draft, body: event.target.value })}
        />
      )}
    </div>
  );
}
