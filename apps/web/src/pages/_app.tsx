import type { AppProps } from 'next/app';
import Head from 'next/head';
import { useEffect, useState } from 'react';
import { takeOverHistory } from '../platform/routes/history.ts';
import './tokens.css';
import './base.css';

/** These are pages and not Next.js's app directory, whose runtime is some 20 kB larger and has nothing to do here. */
export default function App({ Component, router: { isReady } }: AppProps) {
  // Until Next.js's router is ready it still writes the address, and would undo a step of the app's.
  const [isStarted, setStarted] = useState(false);
  useEffect(() => {
    if (!isReady) return;
    takeOverHistory();
    setStarted(true);
  }, [isReady]);
  return (
    <>
      <Head>
        <meta
          name="viewport"
          content="width=device-width, initial-scale=1, viewport-fit=cover, interactive-widget=resizes-content"
        />
      </Head>
      {isStarted && <Component />}
    </>
  );
}
