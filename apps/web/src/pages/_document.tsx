import { Head, Html, Main, NextScript } from 'next/document';
import { THEME_SCRIPT } from '../platform/appearance/theme-script.ts';

export default function Document() {
  return (
    <Html lang="en">
      <Head>
        <meta name="color-scheme" content="light dark" />
        <meta name="theme-color" content="#ffffff" media="(prefers-color-scheme: light)" />
        <meta name="theme-color" content="#16181d" media="(prefers-color-scheme: dark)" />
        <meta name="application-name" content="Mailhouse" />
        <meta name="mobile-web-app-capable" content="yes" />
        <meta name="apple-mobile-web-app-title" content="Mailhouse" />
        <link rel="manifest" href="/manifest.webmanifest" />
        <link rel="icon" href="/icon.svg" />
        <link rel="apple-touch-icon" href="/icons/apple-touch.png" />
        <script>{THEME_SCRIPT}</script>
      </Head>
      <body>
        <noscript>Mailhouse needs JavaScript.</noscript>
        <Main />
        <NextScript />
      </body>
    </Html>
  );
}
