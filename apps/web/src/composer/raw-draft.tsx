import { formatDraft, parseDraft } from '@mailhouse/core/draft/draft';
import { useState } from 'react';
import styles from './draft-fields.module.css';
import type { FieldsProps } from './draft-fields.tsx';

/** The draft as an editor in the terminal shows it: any fields, a line of dashes, the text. */
export function RawDraft({ draft, isLocked, edit }: FieldsProps) {
  const [text, setText] = useState(() => formatDraft(draft));
  return (
    <div className={styles.draft}>
      <textarea
        className={`${styles.body} ${styles.raw}`}
        aria-label="Raw draft"
        spellCheck={false}
        autoCapitalize="none"
        readOnly={isLocked}
        value={text}
        onChange={({ target: { value } }) => {
          setText(value);
          edit(parseDraft(value));
        }}
      />
    </div>
  );
}
