import { expect, type Page } from '@playwright/test';

const NARROWEST = 320;

/** Runs in the page. The panes are fixed to the window, so the document's own width would tell nothing. */
function stickingOut(width: number) {
  // Lines that must not be broken, and the row of the settings' sections.
  const mayScroll = 'pre, [role=log], [role=log] *, [aria-label=Preview], nav[aria-label=Settings]';
  const clipperOf = ({ parentElement: parent }: Element) =>
    !parent || getComputedStyle(parent).overflowX !== 'visible' ? parent : clipperOf(parent);
  const isFault = (element: Element) => {
    if (!element.checkVisibility({ visibilityProperty: true })) return false;
    const { overflowX } = getComputedStyle(element);
    if (/auto|scroll/.test(overflowX) && element.scrollWidth > element.clientWidth + 1)
      return !element.matches(mayScroll);
    const { left, right } = element.getBoundingClientRect();
    if (right - left <= 1 || (left >= -1 && right <= width + 1)) return false;
    // Text may be cut short, but not a control.
    const clipper = clipperOf(element);
    return !clipper || (element.matches('button, input, select') && !clipper.matches(mayScroll));
  };
  return [...document.querySelectorAll('body *')].filter(isFault).map(({ outerHTML }) => outerHTML.slice(0, 160));
}

/** What is on the screen fits the narrowest phone: nothing scrolls sideways or lies past the edge. */
export async function expectFitting(page: Page, name: string) {
  const size = page.viewportSize();
  await page.setViewportSize({ width: NARROWEST, height: size.height });
  // A menu takes a moment to move.
  const softly = expect.configure({ soft: true, timeout: 5000 });
  await softly.poll(() => page.evaluate(stickingOut, NARROWEST), `${name} at ${NARROWEST} px`).toEqual([]);
  const directory = process.env.KEEP_SCREENS;
  if (directory) await page.screenshot({ path: `${directory}/${size.width}-narrowed-${name}.png` });
  await page.setViewportSize(size);
}
