import type { Block, MessageView } from '@mailhouse/core/reading/message-view';
import type { Row } from '@mailhouse/core/sync/feed';
import type { ReactNode } from 'react';
import { useMail } from '../../replica/mail-context.ts';
import { EnvelopeLines } from './envelope-lines.tsx';
import { HtmlFrame } from './html-frame.tsx';
import { PartListing, PartTable } from './part-listing.tsx';
import { PlainText } from './plain-text.tsx';
import { isHtml } from './prepared-html.ts';
import styles from './reader.module.css';

interface Props {
  row: Row;
  /** Of the message itself, or of one that is attached to it. */
  content: Pick<MessageView, 'envelope' | 'blocks' | 'parts'>;
  /** Whether the reader has asked for the other of light and dark. */
  isSwitched: boolean;
  /** Whether the MIME parts were asked for. */
  listsParts?: boolean;
}

const NO_TEXT = <p className={styles.nothing}>This message has no text.</p>;

export function Body(props: Props) {
  const { blocks } = props.content;
  return blocks.length === 0 ? NO_TEXT : <Blocks {...props} blocks={blocks} />;
}

interface LastingProps {
  shown: Props | undefined;
  notices: ReactNode;
  /** What stands above the text. */
  children: ReactNode;
}

/** The body of one message after another. The first piece of HTML in each goes into the same frame. */
export function LastingBody({ shown, notices, children }: LastingProps) {
  const blocks = shown?.content.blocks ?? [];
  const block = blocks.find(isHtml);
  const at = block ? blocks.indexOf(block) : blocks.length;
  const html = shown &&
    block && { block, row: shown.row, parts: shown.content.parts, subject: shown.content.envelope.subject };
  const some = (from: number, to?: number) =>
    shown && <Blocks key={shown.row.key} {...shown} blocks={blocks.slice(from, to)} />;
  return (
    <>
      <HtmlFrame
        html={html}
        isSwitched={shown?.isSwitched ?? false}
        readsAhead
        owner={shown?.row.key}
        notices={notices}
      >
        {children}
        {shown && blocks.length === 0 ? NO_TEXT : some(0, at)}
      </HtmlFrame>
      {some(at + 1)}
    </>
  );
}

function Blocks({ blocks, ...rest }: Props & { blocks: Block[] }) {
  return blocks.map((block) => <BodyBlock key={block.partId} block={block} {...rest} />);
}

function BodyBlock({ block, ...props }: Props & { block: Block }) {
  const mail = useMail();
  const { row, content, isSwitched, listsParts } = props;
  const { subject } = content.envelope;
  switch (block.kind) {
    case 'text':
      return <PlainText text={block.text} subject={subject} />;
    case 'html':
      return <HtmlFrame html={{ block, row, parts: content.parts, subject }} isSwitched={isSwitched} />;
    case 'image': {
      const source = `${mail.downloadUrl(row, block.partId)}&inline`;
      // biome-ignore lint/performance/noImgElement: a static export has no image optimiser
      return <img className={styles.image} src={source} alt={block.filename || 'Attached picture'} loading="lazy" />;
    }
    case 'message':
      return (
        <section className={styles.attached} aria-label="Attached message">
          <h3 dir="auto">{block.envelope.subject || '(no subject)'}</h3>
          <EnvelopeLines envelope={block.envelope} />
          {listsParts && <PartTable row={row} parts={block.parts} />}
          <Body {...props} content={block} />
          {block.parts.length > 1 && <PartListing row={row} parts={block.parts} />}
        </section>
      );
  }
}
