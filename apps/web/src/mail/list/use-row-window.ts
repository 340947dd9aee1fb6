import { type RefObject, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';

/** Rows drawn beyond each edge. */
const SPARE = 6;

/** Which rows to draw, of a list whose rows are all of one height. Its cost does not grow with the list. */
export function useRowWindow(scroller: RefObject<HTMLElement | null>, length: number, height: number) {
  const [top, setTop] = useState(0);
  const [fitting, setFitting] = useState(() => Math.ceil(innerHeight / height));
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    const measure = () => {
      setTop(Math.floor(element.scrollTop / height));
      setFitting(Math.ceil(element.clientHeight / height));
    };
    // Drawn a frame later, a quick scroll would show a gap.
    const onScroll = () => flushSync(measure);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', onScroll);
    };
  }, [scroller, height]);

  const end = Math.min(length, top + fitting + 1 + SPARE);
  return {
    first: Math.max(0, Math.min(top, length - fitting) - SPARE),
    end,
    /** Scrolls as little as brings the row into view. */
    reveal(index: number) {
      const element = scroller.current;
      if (!element) return;
      const least = (index + 1) * height - element.clientHeight;
      element.scrollTop = Math.min(index * height, Math.max(least, element.scrollTop));
    },
  };
}
