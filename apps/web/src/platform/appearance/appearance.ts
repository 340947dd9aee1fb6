import { readLocal, writeLocal } from '../device/device.ts';
import { Observable, useObserved } from '../state/observable.ts';
import { APPEARANCE } from './theme-script.ts';

/** How the app looks on this device. */
export interface Appearance {
  version: 1;
  theme: 'system' | 'light' | 'dark';
  density: 'comfortable' | 'compact';
  /** Speech input can't live with keys that act without Ctrl. */
  hasLetterKeys: boolean;
}

const read = () =>
  readLocal<Appearance>(APPEARANCE, { version: 1, theme: 'system', density: 'comfortable', hasLetterKeys: true });

export const appearance = new Observable(read());

function apply(): void {
  appearance.set(read());
  const { theme, density } = appearance.get();
  Object.assign(document.documentElement.dataset, { theme, density });
  const colour = getComputedStyle(document.body).backgroundColor;
  for (const meta of document.querySelectorAll('meta[name=theme-color]')) meta.setAttribute('content', colour);
}

export function changeAppearance(change: Partial<Appearance>): void {
  writeLocal(APPEARANCE, { ...read(), ...change });
  apply();
}

/** Keeps the page in step with other tabs, and the browser's own bars with the page. */
export function followAppearance(): () => void {
  const listening = new AbortController();
  window.addEventListener('storage', ({ key }) => key === APPEARANCE && apply(), listening);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', apply, listening);
  apply();
  return () => listening.abort();
}

export const useIsCompact = () => useObserved(appearance).density === 'compact';
