import { type PointerEvent, useRef } from 'react';

/** Less than this is a tap that wobbled. */
const SLOP_PX = 12;
const FAR_PX = 100;
const HOLD_MS = 450;

interface Handlers {
  held(): void;
  swiped(side: 'left' | 'right'): void;
}

interface Touch extends Handlers {
  element: HTMLElement;
  x: number;
  y: number;
  timer: ReturnType<typeof setTimeout>;
}

/** Swipes and long presses on a list's rows. `begin` settles what they will act on as the finger comes down. */
export function useRowTouches(begin: (element: HTMLElement) => Handlers | undefined) {
  const touch = useRef<Touch>(undefined);
  /** Whether the last press was a finger's, and whether it was more than a tap. */
  const last = useRef({ isTouch: false, isSpent: false });
  const end = () => {
    clearTimeout(touch.current?.timer);
    touch.current?.element.style.removeProperty('translate');
    for (const name of ['data-swipe', 'data-far']) touch.current?.element.removeAttribute(name);
    touch.current = undefined;
  };

  const handlers = {
    onPointerDown({ target, pointerType, isPrimary, clientX: x, clientY: y }: PointerEvent) {
      end();
      last.current = { isTouch: pointerType === 'touch', isSpent: false };
      const element = target instanceof Element && target.closest<HTMLElement>('[role=option]');
      const begun = element && last.current.isTouch && isPrimary && begin(element);
      if (!begun) return;
      const timer = setTimeout(() => {
        end();
        last.current.isSpent = true;
        begun.held();
      }, HOLD_MS);
      touch.current = { ...begun, element, x, y, timer };
    },
    onPointerMove({ clientX, clientY }: PointerEvent) {
      if (!touch.current) return;
      const { element, x, y, timer } = touch.current;
      const across = clientX - x;
      if (!last.current.isSpent) {
        if (Math.hypot(across, clientY - y) < SLOP_PX) return;
        if (Math.abs(clientY - y) > Math.abs(across)) return end();
        clearTimeout(timer);
        last.current.isSpent = true;
      }
      element.style.translate = `${across}px`;
      element.setAttribute('data-swipe', across > 0 ? 'Archive' : 'Delete');
      element.toggleAttribute('data-far', Math.abs(across) >= FAR_PX);
    },
    onPointerUp({ clientX }: PointerEvent) {
      const ended = touch.current;
      end();
      if (ended && Math.abs(clientX - ended.x) >= FAR_PX) ended.swiped(clientX > ended.x ? 'right' : 'left');
    },
    onPointerCancel: end,
  };
  return { handlers, last };
}
