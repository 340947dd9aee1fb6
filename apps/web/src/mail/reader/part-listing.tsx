import type { ListedPart } from '@mailhouse/core/mime/listing';
import type { Row } from '@mailhouse/core/sync/feed';
import { Download } from 'lucide-react';
import { useState } from 'react';
import { LinkButton } from '../../controls/button.tsx';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { byteSize, counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { Attachments } from './attachments.tsx';
import { plain } from './file-names.ts';
import styles from './part-listing.module.css';

const withParameters = (head: string, parameters: ListedPart['parameters']) =>
  plain([head, ...parameters.map(({ name, value }) => `${name}="${value}"`)].filter(Boolean).join('; '));

interface Props {
  row: Row;
  parts: ListedPart[];
}

/** What stands under a message: its attachments and, in the MH view, the way to all its parts. */
export function PartListing({ row, parts }: Props) {
  const [isOpen, setOpen] = useState(false);
  const isMhView = useIsMhView();
  const attachments = parts.filter((part) => part.isAttachment);
  if (!isMhView && attachments.length === 0) return null;
  return (
    <div className={styles.parts}>
      {attachments.length > 0 && <Attachments row={row} parts={attachments} />}
      {isMhView && (
        <details onToggle={(event) => setOpen(event.currentTarget.open)}>
          <summary>{counted(parts.length, 'MIME part')}</summary>
          {isOpen && <PartTable row={row} parts={parts} />}
        </details>
      )}
    </div>
  );
}

/** Every part, as `mhlist -verbose -disposition` lists it. */
export function PartTable({ row, parts }: Props) {
  return (
    <table aria-label="MIME parts" className={styles.table}>
      <thead>
        <tr>
          <th>Part</th>
          <th>Type</th>
          <th className={styles.size}>Size</th>
          <th aria-label="Download" />
        </tr>
      </thead>
      <tbody>
        {parts.map((part) => (
          <PartRow key={part.id} row={row} part={part} />
        ))}
      </tbody>
    </table>
  );
}

function PartRow({ row, part }: { row: Row; part: ListedPart }) {
  const mail = useMail();
  const { id, number, type, size, description, parameters, disposition, dispositionParameters } = part;
  const label = number ? `Download part ${number}` : 'Download the body';
  return (
    <tr>
      <td>{number}</td>
      <td className={styles.about}>
        {type}
        {description && <p dir="auto">{description}</p>}
        <small>{withParameters('', parameters)}</small>
        <small>{withParameters(disposition, dispositionParameters)}</small>
      </td>
      <td className={styles.size} title={`${part.isSizeEstimated ? 'About ' : ''}${counted(size, 'byte')}`}>
        {byteSize(size)}
      </td>
      <td className={styles.action}>
        <LinkButton icon={Download} label={label} href={mail.downloadUrl(row, id)} download />
      </td>
    </tr>
  );
}
