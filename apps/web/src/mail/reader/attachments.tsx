import type { ListedPart } from '@mailhouse/core/mime/listing';
import type { Row } from '@mailhouse/core/sync/feed';
import { Eye, FolderDown, Paperclip } from 'lucide-react';
import { lazy, Suspense, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { notify } from '../../platform/notices/notices.ts';
import { byteSize } from '../../platform/text/sizes.ts';
import type { Mail } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import { archiveNames, plain } from './file-names.ts';
import styles from './part-listing.module.css';
import { save } from './save.ts';

const Preview = lazy(() => import('./preview.tsx'));

interface Props {
  row: Row;
  parts: ListedPart[];
}

/** Mailers often call everything application/octet-stream, so the name counts too. SVG and HTML show as text. */
function kindOf({ type, filename }: ListedPart) {
  if (/^image\/(?:png|p?jpe?g|gif|webp|avif|bmp)$/.test(type) || /\.(?:png|jpe?g|gif|webp|avif|bmp)$/i.test(filename)) {
    return 'image';
  }
  const isText = /^text\/|[/+](?:json|xml|x-sh|x-patch|sql|yaml)$/.test(type);
  return isText || /\.(?:txt|md|log|csv|json|patch|diff|ics)$/i.test(filename) ? 'text' : undefined;
}

async function saveAll(mail: Mail, { row, parts }: Props): Promise<void> {
  const { downloadZip } = await import('client-zip');
  const names = archiveNames(parts.map(({ filename, id }) => filename || `${row.number}.${id}`));
  async function* files() {
    for (const [at, { id }] of parts.entries()) {
      const input = await fetch(mail.downloadUrl(row, id));
      if (!input.ok) throw new Error(await input.text());
      yield { name: names[at], input, lastModified: new Date(row.date * 1000) };
    }
  }
  const address = URL.createObjectURL(await downloadZip(files()).blob());
  save(address, `${archiveNames([row.subject.slice(0, 80) || 'attachments'])[0]}.zip`);
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

export function Attachments({ row, parts }: Props) {
  const mail = useMail();
  const [shown, setShown] = useState<ListedPart>();
  const [isSaving, setSaving] = useState(false);
  const onSave = async () => {
    setSaving(true);
    const text = 'The attachments could not all be fetched, so none was saved.';
    await saveAll(mail, { row, parts }).catch(() => notify({ text, isProblem: true }));
    setSaving(false);
  };
  return (
    <div className={styles.files}>
      <ul className={styles.attachments} aria-label="Attachments">
        {parts.map((part) => {
          const name = plain(part.filename) || part.type;
          return (
            <li key={part.id}>
              <a href={mail.downloadUrl(row, part.id)} download>
                <Paperclip />
                <bdi>{name}</bdi> <small>{byteSize(part.size)}</small>
              </a>
              {kindOf(part) && <Button icon={Eye} label={`Preview ${name}`} onClick={() => setShown(part)} />}
            </li>
          );
        })}
      </ul>
      {parts.length > 1 && (
        <Button look="link" icon={FolderDown} disabled={isSaving} onClick={onSave}>
          Save all
        </Button>
      )}
      <Suspense>
        {shown && (
          <Preview
            url={mail.downloadUrl(row, shown.id)}
            part={shown}
            isImage={kindOf(shown) === 'image'}
            close={() => setShown(undefined)}
          />
        )}
      </Suspense>
    </div>
  );
}
