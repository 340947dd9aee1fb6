import { type KeyboardEvent, type PointerEvent, useEffect, useRef, useState } from 'react';
import { resizePane } from './pane-widths.ts';
import styles from './panes.module.css';

const STEP_PX = 16;

/** The style sheet narrows a pane further when the window has no room for it. */
const PANES = {
  folders: { label: 'Width of the folders', least: 168, most: 400 },
  list: { label: 'Width of the list', least: 320, most: 1200 },
};

/** The right edge of the pane that holds it. Dragging or the arrows move it, and a double click or Enter puts it back. */
export default function PaneEdge({ pane }: { pane: keyof typeof PANES }) {
  const { label, least, most } = PANES[pane];
  const edge = useRef<HTMLHRElement>(null);
  const [width, setWidth] = useState(least);
  const measure = () => edge.current?.closest<HTMLElement>('[data-resized]')?.offsetWidth ?? least;
  useEffect(() => {
    const element = edge.current?.closest<HTMLElement>('[data-resized]');
    if (!element) return;
    const observer = new ResizeObserver(() => setWidth(element.offsetWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const resize = (wanted: number) => resizePane(pane, Math.round(Math.max(least, Math.min(most, wanted))));
  const reset = () => resizePane(pane, undefined);
  /** The pane's width, less the pointer's place, when the drag began. */
  const grip = useRef(0);
  const onPointerDown = (event: PointerEvent) => {
    if (event.button !== 0) return;
    // No text is selected on the way, and a message's frame does not take the pointer.
    event.preventDefault();
    event.currentTarget.setPointerCapture(event.pointerId);
    grip.current = measure() - event.clientX;
  };
  const onPointerMove = ({ currentTarget, pointerId, clientX }: PointerEvent) => {
    if (currentTarget.hasPointerCapture(pointerId)) resize(grip.current + clientX);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const moves: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => resize(measure() - STEP_PX),
      ArrowRight: () => resize(measure() + STEP_PX),
      Home: () => resize(least),
      End: () => resize(most),
      Enter: reset,
    };
    const move = event.altKey ? undefined : moves[event.key];
    if (!move) return;
    event.preventDefault();
    move();
  };
  return (
    // Like all content, it has to lie in a landmark.
    <section aria-label={label}>
      <hr
        ref={edge}
        className={styles.edge}
        tabIndex={0}
        aria-label={label}
        aria-orientation="vertical"
        aria-valuemin={least}
        aria-valuemax={most}
        aria-valuenow={width}
        aria-valuetext={`${width} pixels`}
        onDoubleClick={reset}
        {...{ onPointerDown, onPointerMove, onKeyDown }}
      />
    </section>
  );
}
