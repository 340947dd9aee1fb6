import { FolderArchive, Paperclip, X } from 'lucide-react';
import { Button } from '../../controls/button.tsx';
import { byteSize } from '../../platform/text/sizes.ts';
import type { Progress } from '../../replica/writing/draft-in-hand.ts';
import styles from './editor.module.css';

interface Props extends Pick<Progress, 'record' | 'uploading'> {
  detach: ((id: string) => void) | undefined;
}

export function AttachmentList({ record: { draft, uploads }, uploading, detach }: Props) {
  if (draft.attachments.length === 0) return null;
  return (
    <ul className={styles.attachments} aria-label="Attachments">
      {draft.attachments.map(({ id, name, size }) => (
        <li key={id}>
          {id.startsWith('tar-') ? <FolderArchive /> : <Paperclip />}
          <bdi>{name}</bdi>
          <small>{size < 0 ? 'missing' : byteSize(size)}</small>
          {uploads.includes(id) && (
            <progress aria-label={`Upload of ${name}`} value={uploading?.id === id ? uploading.share : 0} />
          )}
          <Button icon={X} label={`Remove ${name}`} disabled={!detach} onClick={() => detach?.(id)} />
        </li>
      ))}
    </ul>
  );
}
