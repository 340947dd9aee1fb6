import { Observable } from '../../platform/state/observable.ts';

const CHECK_MS = 3600_000;

/** Set once a newer version is on this device, to what reloads into it. Nothing else ever reloads for a version. */
export const update = new Observable<(() => void) | undefined>(undefined);

let isRegistered = false;

/** A browser allows a service worker only on HTTPS and the loopback. Without one, the app needs the server to start. */
export async function registerWorker(): Promise<void> {
  if (isRegistered) return;
  isRegistered = true;
  const workers = navigator.serviceWorker;
  const registration = await workers?.register('/sw.js').catch(() => undefined);
  if (!registration) return;

  let isAccepted = false;
  let { controller } = workers;
  const offer = () =>
    update.set(() => {
      isAccepted = true;
      if (registration.waiting) registration.waiting.postMessage({ type: 'SKIP_WAITING' });
      else location.reload();
    });
  const look = () => {
    if (registration.waiting && registration.active) offer();
    registration.installing?.addEventListener('statechange', look, { once: true });
  };
  look();
  registration.addEventListener('updatefound', look);
  workers.addEventListener('controllerchange', () => {
    if (isAccepted) location.reload();
    else if (controller) offer();
    isAccepted = false;
    controller = workers.controller;
  });

  const check = () => document.hidden || registration.update().catch(() => {});
  document.addEventListener('visibilitychange', check);
  setInterval(check, CHECK_MS);
}
