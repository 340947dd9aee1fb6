import { foldingOf, type Line } from './history.ts';

/** How Apple Mail and Thunderbird, Gmail, Yahoo and Proton mark what they quote. */
const QUOTATION = 'blockquote[type="cite" i], blockquote.gmail_quote, .yahoo_quoted, blockquote.protonmail_quote';
const BREAKS_LINE = /^(?:br|hr|p|div|blockquote|pre|table|tr|li|h[1-6])$/;

/** The text as a reader sees it in lines, each with the node that it starts at. A picture counts as a word. */
function linesOf(body: Element): (Line & { node: Node })[] {
  const lines: (Line & { node: Node })[] = [];
  let line: Line | undefined;
  const add = (node: Node, text: string, isQuoted: boolean) => {
    if (line) line.text += text;
    else if (/\S/.test(text)) line = lines[lines.push({ text, isQuoted, node }) - 1];
  };
  const walk = (parent: Element, isQuoted: boolean) => {
    // Thunderbird has the whole of a plain signature in one pre.
    if (parent.localName === 'pre' && /^-- ?\n/.test(parent.textContent)) add(parent, '--', isQuoted);
    if (parent.localName === 'pre') line = undefined;
    for (let node = parent.firstChild; node; node = node.nextSibling) {
      if (node.nodeType === Node.TEXT_NODE) add(node, node.nodeValue ?? '', isQuoted);
      if (node.nodeType !== Node.ELEMENT_NODE) continue;
      const element = node as Element;
      const breaks = BREAKS_LINE.test(element.localName);
      if (breaks) line = undefined;
      if (element.localName === 'img') add(node, '\ufffc', isQuoted);
      else if (element.localName === 'hr') add(node, '________', isQuoted);
      else if (element.localName !== 'style') walk(element, isQuoted || (breaks && element.matches(QUOTATION)));
      if (breaks) line = undefined;
    }
  };
  walk(body, false);
  return lines;
}

/** The largest element that starts with this node, so that as few as can be are cut in two. */
function outermost(start: Node, body: Element): Node {
  const isEmpty = (node: Node) => !node.textContent?.trim() && !(node as Element).matches?.('img, :has(img)');
  let node = start;
  for (; node.parentNode && node.parentNode !== body; node = node.parentNode) {
    for (let before = node.previousSibling; before; before = before.previousSibling) if (!isEmpty(before)) return node;
  }
  return node;
}

/** Puts the quoted history of sanitised mail into a `details`, which opens and closes without a script. */
export function foldHistory(body: Element, subject: string): void {
  const lines = linesOf(body);
  const { history } = foldingOf(lines, subject);
  const first = history && lines[history.start];
  if (!first) return;
  const page = body.ownerDocument;
  const range = page.createRange();
  range.selectNodeContents(body);
  range.setStartBefore(outermost(first.node, body));
  const signature = lines[history.end];
  if (signature) range.setEndBefore(outermost(signature.node, body));

  const fold = page.createElement('details');
  fold.setAttribute('data-history', '');
  fold.append(Object.assign(page.createElement('summary'), { textContent: 'Quoted text' }), range.extractContents());
  range.insertNode(fold);
}

export const foldIn = (page: Document) => page.querySelector<HTMLDetailsElement>('details[data-history]');
