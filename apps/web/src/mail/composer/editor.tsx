import { addressPrefix } from '@mailhouse/core/draft/draft';
import { Code, FolderInput, Paperclip, Send, Trash2, X } from 'lucide-react';
import { type KeyboardEvent, useRef, useState } from 'react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { useObserved } from '../../platform/state/observable.ts';
import type { DraftInHand, Progress } from '../../replica/writing/draft-in-hand.ts';
import { AttachmentList } from './attachment-list.tsx';
import { DraftFields, type FieldsProps } from './draft-fields.tsx';
import styles from './editor.module.css';
import { RawDraft } from './raw-draft.tsx';
import { ScheduleButton } from './schedule-button.tsx';
import { useAttaching } from './use-attaching.ts';
import { useDraftEndings } from './use-draft-endings.ts';

interface Props {
  inHand: DraftInHand;
  title: string;
  close(): void;
}

function statusOf(
  { record: { revision, storedRevision, stored }, delay, problem }: Progress,
  isOnDevice: boolean,
): string {
  if (revision === storedRevision) return stored ? 'Saved' : '';
  if (!delay && !problem) return '';
  return isOnDevice ? 'Saved on this device' : 'Not saved. Keep this page open';
}

export function Editor({ inHand, title, close }: Props) {
  const progress = useObserved(inHand.progress);
  const { record, problem, uploading } = progress;
  const { draft } = record;
  const [isRaw, setRaw] = useState(false);
  const [showsFcc, setShowsFcc] = useState(false);
  const isMhView = useIsMhView();
  const { send, discard, putAside } = useDraftEndings(inHand, close);
  const isLocked = record.sending !== undefined;
  // A redistributed message goes exactly as it is.
  const isResent = addressPrefix(draft) !== '';
  const { attach, isDropping, isPacking, handlers } = useAttaching(inHand, !isLocked && !isResent);
  const picker = useRef<HTMLInputElement>(null);
  const fields: FieldsProps = { draft, isLocked, edit: ({ fields, body }) => inHand.edit({ fields, body }) };
  const advanced = [
    {
      title: `${showsFcc ? 'Hide' : 'Show'} where the copy is kept (Fcc)`,
      icon: FolderInput,
      run: () => setShowsFcc(!showsFcc),
    },
    { title: 'Raw view', icon: Code, run: () => setRaw(true) },
  ];
  const onKeyDown = ({ key, ctrlKey, metaKey, nativeEvent, currentTarget, target }: KeyboardEvent) => {
    // React also brings the keys of a dialog that the form has opened.
    if (nativeEvent.defaultPrevented || nativeEvent.isComposing || !currentTarget.contains(target as Node)) return;
    if (key === 'Enter' && (ctrlKey || metaKey) && !isPacking) void send();
    if (key !== 'Escape') return;
    nativeEvent.preventDefault();
    void putAside();
  };

  return (
    <form
      className={`${pane.pane} ${styles.editor}`}
      aria-label="Draft"
      data-dropping={isDropping || undefined}
      onSubmit={(event) => event.preventDefault()}
      onKeyDown={onKeyDown}
      {...handlers}
    >
      <header className={pane.bar}>
        <Button icon={X} label="Save and close" onClick={putAside} />
        <h2>{title}</h2>
        <span className={pane.spacer} />
        <ScheduleButton disabled={isLocked || isPacking} schedule={send} />
        <Button look="primary" icon={Send} disabled={isLocked || isPacking} aria-busy={isLocked} onClick={() => send()}>
          Send
        </Button>
      </header>
      <div className={pane.callouts}>
        {problem && <Callout tone="error">{problem}</Callout>}
        {draft.terminalFields.length > 0 && (
          <Callout tone="info">
            These fields work only in the terminal, so the draft has to be sent from there.
            <pre className={styles.terminal}>
              {draft.terminalFields.map(({ name, value }) => `${name}: ${value}\n`)}
            </pre>
          </Callout>
        )}
      </div>
      {isRaw ? <RawDraft {...fields} /> : <DraftFields {...fields} showsFcc={showsFcc} />}
      <AttachmentList record={record} uploading={uploading} detach={isLocked ? undefined : (id) => inHand.detach(id)} />
      <footer className={styles.tools}>
        {!isResent && (
          <Button icon={Paperclip} disabled={isLocked} onClick={() => picker.current?.click()}>
            Attach
          </Button>
        )}
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            attach([...(target.files ?? [])]);
            target.value = '';
          }}
        />
        {isMhView || isRaw ? (
          <Button icon={Code} onClick={() => setRaw(!isRaw)}>
            {isRaw ? 'Form view' : 'Raw view'}
          </Button>
        ) : (
          <ActionMenu label="Advanced" actions={advanced} />
        )}
        <span className={styles.status}>
          {isPacking ? 'Packing the folder…' : statusOf(progress, inHand.isOnDevice)}
        </span>
        <Button icon={Trash2} label="Discard" disabled={isLocked} onClick={discard} />
      </footer>
    </form>
  );
}
