const KEY = 'mailhouse sso';

/** What this tab has to remember while it is away at the provider. */
interface Trip {
  purpose: 'sign-in' | 'confirm';
  pending: string;
  /** The query of the view to come back to. */
  view: string;
}

export function leaveForProvider(purpose: Trip['purpose'], { url, pending }: { url: string; pending: string }): void {
  sessionStorage.setItem(KEY, JSON.stringify({ purpose, pending, view: location.search } satisfies Trip));
  location.assign(url);
}

export function takeTrip(): Trip | undefined {
  const stored = sessionStorage.getItem(KEY);
  sessionStorage.removeItem(KEY);
  return stored ? JSON.parse(stored) : undefined;
}
