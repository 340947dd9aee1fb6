import { type RefObject, useEffectEvent, useLayoutEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { ListItems } from '../../replica/lists/list-items.ts';
import type { ListGeometry } from './list-geometry.ts';

/** Rows drawn beyond each edge. */
const SPARE = 4;

/** Which rows of a list to draw. Its cost does not grow with the list. */
export function useRowWindow(scroller: RefObject<HTMLElement | null>, items: ListItems, geometry: ListGeometry) {
  const { length, rowHeight } = geometry;
  const [top, setTop] = useState(0);
  const [height, setHeight] = useState(innerHeight);
  /** Kept here, since asking the element would have the browser lay the page out in the middle of a change. */
  const view = useRef<{ scrollTop: number; height?: number }>({ scrollTop: 0 });
  const scrolled = useEffectEvent((scrollTop: number) => {
    view.current.scrollTop = scrollTop;
    setTop(geometry.lineAt(scrollTop));
  });
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    // Drawn a frame later, a quick scroll would show a gap.
    const onScroll = () => flushSync(() => scrolled(element.scrollTop));
    const observer = new ResizeObserver(() => {
      // On a phone the list is hidden while a message is open, and then has neither height nor place.
      if (element.clientHeight === 0) return;
      view.current.height = element.clientHeight;
      setHeight(element.clientHeight);
      if (element.scrollTop !== view.current.scrollTop) element.scrollTop = view.current.scrollTop;
      scrolled(element.scrollTop);
    });
    observer.observe(element);
    element.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', onScroll);
    };
  }, [scroller]);

  const scrollTo = (scrollTop: number) => {
    if (scrollTop === view.current.scrollTop || !scroller.current) return;
    scroller.current.scrollTop = scrollTop;
    view.current.scrollTop = scrollTop;
    setTop(geometry.lineAt(scrollTop));
  };

  // When mail arrives or leaves above the rows in view, they stay where they are.
  const before = useRef({ items, geometry });
  useLayoutEffect(() => {
    const old = before.current;
    before.current = { items, geometry };
    const { scrollTop } = view.current;
    const index = old.geometry.lineAt(scrollTop);
    if (old.geometry === geometry || index === 0) return;
    const place = old.items.placeAt(index);
    const now = place ? items.indexOf(place) : -1;
    scrollTo(scrollTop + geometry.topOf(now < 0 ? index : now) - old.geometry.topOf(index));
  });

  const fitting = Math.ceil(height / rowHeight);
  return {
    first: Math.max(0, Math.min(top, length - fitting) - SPARE),
    end: Math.min(length, top + fitting + 1 + SPARE),
    /** Scrolls as little as brings the row into view. */
    reveal(index: number) {
      const least =
        geometry.topOf(index) + rowHeight - (view.current.height ?? (scroller.current?.clientHeight || height));
      scrollTo(Math.min(geometry.startOf(index), Math.max(least, view.current.scrollTop)));
    },
  };
}
