/** The cache in which the service worker leaves shared forms for the composer. */
export const SHARES = 'mailhouse.shares.1';

export const sharePath = (id: string) => `/share/${encodeURIComponent(id)}`;
