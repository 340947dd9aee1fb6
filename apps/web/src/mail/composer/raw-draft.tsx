import { formatDraft, headerFault, parseDraft } from '@mailhouse/core/draft/draft';
import { useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import styles from './draft-fields.module.css';
import type { FieldsProps } from './draft-fields.tsx';

/** The draft as an editor in the terminal shows it: any fields, a line of dashes, the text. */
export function RawDraft({ draft, isLocked, edit }: FieldsProps) {
  const [text, setText] = useState(() => formatDraft(draft));
  const [fault, setFault] = useState<string>();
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
          const found = headerFault(value);
          setFault(found);
          // Kept whole as the text of a draft without recipients, it is neither lost nor sent.
          edit(found ? { fields: [], body: value } : parseDraft(value));
        }}
      />
      {fault && (
        <Callout tone="warning">
          The header is broken: {fault}. Each of its lines has to start with a name and a colon, or with a space.
        </Callout>
      )}
    </div>
  );
}
