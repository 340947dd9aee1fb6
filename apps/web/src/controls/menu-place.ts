import type { MouseEvent } from 'react';

/** Where a context menu was asked for, and what it is about. */
export interface MenuPlace {
  element: Element;
  x: number;
  y: number;
}

/** Takes a `contextmenu` event from the browser. The menu key has no pointer, so its menu opens under the element. */
export function claimMenu(event: MouseEvent, element: Element): MenuPlace {
  event.preventDefault();
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const { clientX: x, clientY: y } = event;
  const isPointed = event.button >= 0 && x >= left && x <= right && y >= top && y <= bottom;
  return isPointed ? { element, x, y } : { element, x: left + 24, y: bottom - 8 };
}
