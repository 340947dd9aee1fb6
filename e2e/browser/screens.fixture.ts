import { test } from './app.fixture.ts';

/** Declares the tests once for a desktop and once for a phone. They tell which by `isMobile`. */
export function onEachScreen(declare: () => void) {
  test.describe('on a desktop', declare);
  test.describe('on a phone', () => {
    test.use({ viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true });
    declare();
  });
}
