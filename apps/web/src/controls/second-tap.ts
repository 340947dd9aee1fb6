/** A second touch this soon and this near is the other half of a double tap. */
const DOUBLE_TAP_MS = 500;
const DOUBLE_TAP_PX = 32;
/** A busy page hears of the second touch late. */
const LISTENING_MS = 2000;

let lastClick: MouseEvent | undefined;
if (typeof window !== 'undefined') {
  const note = (click: MouseEvent) => {
    lastClick = click;
  };
  window.addEventListener('click', note, true);
}

function isSecondHalf(first: MouseEvent, event: MouseEvent | TouchEvent): boolean {
  const isTouch = 'touches' in event || (event instanceof PointerEvent && event.pointerType === 'touch');
  // A mouse counts its own clicks.
  if (!isTouch) return event.detail > first.detail;
  const { clientX = Infinity, clientY = Infinity } = ('touches' in event ? event.touches[0] : event) ?? {};
  const distance = Math.hypot(clientX - first.clientX, clientY - first.clientY);
  return event.timeStamp - first.timeStamp < DOUBLE_TAP_MS && distance < DOUBLE_TAP_PX;
}

/**
 * For a press that changes what lies under the finger. The second half of a double tap or click would fall on what has
 * taken the button's place, which may be Delete.
 */
export function ignoreSecondTap(): void {
  const first = lastClick;
  if (!first?.detail || performance.now() - first.timeStamp > LISTENING_MS) return;
  const listening = new AbortController();
  const ignore = (event: MouseEvent | TouchEvent) => {
    if (isSecondHalf(first, event)) {
      event.stopPropagation();
      event.preventDefault();
    } else if (event.type === 'mousedown') listening.abort();
  };
  for (const type of ['pointerdown', 'touchstart', 'mousedown', 'click'] as const) {
    window.addEventListener(type, ignore, { capture: true, passive: false, signal: listening.signal });
  }
  setTimeout(() => listening.abort(), LISTENING_MS);
}
