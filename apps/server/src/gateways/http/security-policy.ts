import { createHash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';

/** For a page of the app. Next writes inline scripts into its pages, and each is allowed by its hash. */
export function pagePolicy(html: string): string {
  const hashes = [...html.matchAll(/<script(?![^>]*\ssrc=)[^>]*>(.*?)<\/script>/gs)].map(
    ([, script = '']) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  );
  return [
    "default-src 'none'",
    ["script-src 'self'", ...hashes].join(' '),
    "style-src 'self'",
    "img-src 'self' blob:",
    "connect-src 'self'",
    "frame-src 'self'",
    "worker-src 'self'",
    "manifest-src 'self'",
    "form-action 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/**
 * For the frame that shows HTML mail. It runs no script, and loads nothing from this server or, unasked, any other.
 * Its sandbox leaves scripts to `script-src`, since WebKit would otherwise not run the app's own listeners in it.
 * In other browsers the frame's `sandbox` attribute bars them as well.
 */
export function mailFramePolicy(withRemoteImages: boolean): string {
  return [
    "default-src 'none'",
    "script-src 'none'",
    "style-src 'unsafe-inline'",
    `img-src data: blob:${withRemoteImages ? ' https: http:' : ''}`,
    "form-action 'none'",
    "base-uri 'none'",
    "frame-ancestors 'self'",
    'sandbox allow-scripts allow-same-origin allow-popups allow-popups-to-escape-sandbox',
  ].join('; ');
}

/** For the service worker, which fetches the app and shows its icon. */
export const WORKER_POLICY = "default-src 'none'; connect-src 'self'; img-src 'self'";

/** For everything else, downloads above all: opened as a page, it can do nothing. */
export const INERT_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox";

export const COMMON_HEADERS = {
  'content-security-policy': INERT_POLICY,
  'x-content-type-options': 'nosniff',
  'x-dns-prefetch-control': 'off',
  'referrer-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
};

/**
 * Whether a browser made this request for a page of another origin. A program that is no browser sends
 * neither header, and has no cookie that it was not given.
 */
export function isCrossOrigin({ headers, host, protocol }: FastifyRequest, publicOrigin: string | undefined): boolean {
  const { origin, 'sec-fetch-site': site } = headers;
  if (site === 'cross-site' || site === 'same-site') return true;
  if (origin === undefined || origin === publicOrigin) return false;
  if (!URL.canParse(origin) || new URL(origin).host !== host) return true;
  // A page that came over plain HTTP could be anyone's, even under this server's name.
  return origin.startsWith('http:') && (protocol === 'https' || publicOrigin === `https://${host}`);
}
