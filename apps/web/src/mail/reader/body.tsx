import type { ListedPart } from '@mailhouse/core/mime/listing';
import type { Block } from '@mailhouse/core/reading/message-view';
import type { Row } from '@mailhouse/core/sync/feed';
import { downloadUrl } from '../../replica/mail.ts';
import { EnvelopeLines } from './envelope-lines.tsx';
import { HtmlFrame } from './html-frame.tsx';
import { PartListing } from './part-listing.tsx';
import { PlainText } from './plain-text.tsx';
import styles from './reader.module.css';

interface Props {
  row: Row;
  blocks: Block[];
  parts: ListedPart[];
}

export function Body({ row, blocks, parts }: Props) {
  if (blocks.length === 0) return <p className={styles.nothing}>This message has no text.</p>;
  return blocks.map((block) => <BodyBlock key={block.partId} row={row} block={block} parts={parts} />);
}

function BodyBlock({ row, block, parts }: Omit<Props, 'blocks'> & { block: Block }) {
  switch (block.kind) {
    case 'text':
      return <PlainText text={block.text} />;
    case 'html':
      return (
        <HtmlFrame
          sender={row.from?.address}
          html={block.html}
          parts={parts}
          urlOf={(partId) => downloadUrl(row, partId)}
        />
      );
    case 'image': {
      const source = `${downloadUrl(row, block.partId)}&inline`;
      // biome-ignore lint/performance/noImgElement: a static export has no image optimiser
      return <img className={styles.image} src={source} alt={block.filename || 'Attached picture'} loading="lazy" />;
    }
    case 'message':
      return (
        <section className={styles.attached} aria-label="Attached message">
          <h3 dir="auto">{block.envelope.subject || '(no subject)'}</h3>
          <EnvelopeLines envelope={block.envelope} />
          <Body row={row} blocks={block.blocks} parts={block.parts} />
          {block.parts.length > 1 && <PartListing row={row} parts={block.parts} />}
        </section>
      );
  }
}
