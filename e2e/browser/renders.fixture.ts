import type { Page } from '@playwright/test';

/** Runs in the page, before the app. React tells each commit to the hook of its developer tools, in production too. */
function watchRenders() {
  const PERFORMED_WORK = 1;
  window.renders = [];
  const elementOf = (fiber) => {
    let own = fiber;
    while (own && !(own.stateNode instanceof Element)) own = own.child;
    for (own ??= fiber; own && !(own.stateNode instanceof Element); ) own = own.return;
    return own?.stateNode;
  };
  const partOf = (element) => {
    const row = element?.closest('[role=option]');
    if (row) return `row ${row.getAttribute('aria-posinset')}`;
    if (element?.closest('[role=status]')) return 'notices';
    if (element?.closest('main header')) return 'toolbar';
    if (element?.closest('main')) return 'reader';
    return element?.closest('[role=listbox]') ? 'list' : (element?.outerHTML.slice(0, 80) ?? 'the root');
  };
  const walk = (first) => {
    for (let fiber = first; fiber; fiber = fiber.sibling) {
      const isComponent = fiber.type && typeof fiber.type !== 'string';
      if (isComponent && fiber.flags & PERFORMED_WORK) window.renders.push(partOf(elementOf(fiber)));
      if (fiber.child !== fiber.alternate?.child) walk(fiber.child);
    }
  };
  window.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
    supportsFiber: true,
    inject: () => 1,
    onCommitFiberRoot: (_, root) => walk(root.current),
    onCommitFiberUnmount() {},
  };
}

/** Call it before the page loads. It gives what tells the components rendered since, each by the part of the page that it is in. */
export async function countRenders(page: Page) {
  await page.addInitScript(watchRenders);
  return (): Promise<string[]> => page.evaluate(() => window.renders.splice(0));
}
