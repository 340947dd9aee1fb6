import type { Row } from '@mailhouse/core/sync/feed';
import { decodeLossless, toReadable } from '@mailhouse/core/text/lossless';
import { useEffect, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import { Loading } from '../../controls/placeholder.tsx';
import { byteSize } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { readStart, SHOWN_BYTES } from './read-start.ts';
import styles from './reader.module.css';

export function Source({ row }: { row: Row }) {
  const mail = useMail();
  const url = mail.downloadUrl(row);
  const [source, setSource] = useState<string | Error>();
  useEffect(() => {
    readStart(url).then((bytes) => setSource(toReadable(decodeLossless(bytes))), setSource);
  }, [url]);

  if (source === undefined) return <Loading />;
  if (typeof source !== 'string') return <Callout tone="error">The source can’t be shown: {source.message}</Callout>;
  return (
    <section aria-label="Raw source">
      {row.size > SHOWN_BYTES && (
        <Callout tone="info">
          This is the first {byteSize(SHOWN_BYTES)}.{' '}
          <a href={url} download>
            Download all {byteSize(row.size)}
          </a>
        </Callout>
      )}
      <pre className={styles.source}>{source}</pre>
    </section>
  );
}
