import { decodeCharset } from '@mailhouse/core/mime/charset';
import type { ListedPart } from '@mailhouse/core/mime/listing';
import { useEffect, useState } from 'react';
import { LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { Modal } from '../../controls/modal.tsx';
import { Loading } from '../../controls/placeholder.tsx';
import { byteSize } from '../../platform/text/sizes.ts';
import { plain } from './file-names.ts';
import styles from './part-listing.module.css';
import { readStart, SHOWN_BYTES } from './read-start.ts';

interface Props {
  url: string;
  part: ListedPart;
  isImage: boolean;
  close(): void;
}

/** Gives text, or the address of a picture. The blob has the server's type, which is never one that could run. */
async function contentOf({ url, part, isImage }: Omit<Props, 'close'>): Promise<string> {
  const charset = part.parameters.find(({ name }) => name.toLowerCase() === 'charset')?.value;
  if (!isImage) return decodeCharset(await readStart(url), charset);
  const response = await fetch(url);
  if (!response.ok) throw new Error(await response.text());
  return URL.createObjectURL(await response.blob());
}

export default function Preview({ url, part, isImage, close }: Props) {
  const [content, setContent] = useState<string | Error>();
  useEffect(() => {
    const coming = contentOf({ url, part, isImage }).catch((error: Error) => error);
    void coming.then(setContent);
    return () => void coming.then((address) => isImage && typeof address === 'string' && URL.revokeObjectURL(address));
  }, [url, part, isImage]);

  const name = plain(part.filename) || part.type;
  const download = (
    <LinkButton look="primary" href={url} download>
      Download
    </LinkButton>
  );
  return (
    <Modal title={name} closeLabel="Close" isWide close={close} buttons={download}>
      {!isImage && part.size > SHOWN_BYTES && <Callout tone="info">This is the first {byteSize(SHOWN_BYTES)}.</Callout>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it */}
      <section className={styles.preview} aria-label="Preview" tabIndex={0}>
        {content === undefined ? (
          <Loading />
        ) : typeof content !== 'string' ? (
          <Callout tone="error">It can’t be shown: {content.message}</Callout>
        ) : isImage ? (
          // biome-ignore lint/performance/noImgElement: a static export has no image optimiser
          <img
            src={content}
            alt={name}
            onError={() => setContent(new Error('this is no picture that the browser knows.'))}
          />
        ) : (
          <pre>{content}</pre>
        )}
      </section>
    </Modal>
  );
}
