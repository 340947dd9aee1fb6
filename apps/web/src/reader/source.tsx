import type { Row } from '@mailhouse/core/sync/feed';
import { concatBytes, decodeLossless, toReadable } from '@mailhouse/core/text/lossless';
import { useEffect, useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { downloadUrl } from '../replica/mail.ts';
import { byteSize } from '../text/sizes.ts';
import styles from './reader.module.css';

const SHOWN_BYTES = 500_000;

async function readStart(url: string): Promise<string> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(await response.text());
  const reader = response.body.getReader();
  const chunks: Uint8Array[] = [];
  for (let length = 0; length < SHOWN_BYTES; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  await reader.cancel();
  return toReadable(decodeLossless(concatBytes(chunks).subarray(0, SHOWN_BYTES)));
}

export function Source({ row }: { row: Row }) {
  const url = downloadUrl(row);
  const [source, setSource] = useState<string | Error>();
  useEffect(() => {
    readStart(url).then(setSource, setSource);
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
