import { expect, test } from 'vitest';
import { htmlToText } from './html-text.ts';

test.each([
  ['paragraphs and breaks', '<p>one\n two</p><p>three<br>four</p>', 'one two\n\nthree\nfour\n'],
  ['inline tags', 'un<b>broken</b> <i>word</i>', 'unbroken word\n'],
  ['entities', 'a&nbsp;&lt;b&gt; &amp; &eacute;&#x20AC;', 'a <b> & é€\n'],
  ['what is not shown', '<title>t</title><style>p{}</style><!-- c -->x<script>y</script>', 'x\n'],
  ['tags that close nothing', '</style></pre></blockquote>a  b<BR/>c', 'a b\nc\n'],
  ['a million tags left open', `${'<b>'.repeat(1_000_000)}</i>x`, 'x\n'],
  ['lists', '<ul><li>a<li>b</ul>', '* a\n* b\n'],
  ['tables', '<table><tr><td>a</td><td>b</td></tr><tr><td>c</table>', 'a b\nc\n'],
  ['quotes', 'a<blockquote>b<blockquote>c</blockquote></blockquote>d', 'a\n\n> b\n>\n>> c\n\nd\n'],
  ['preformatted text', '<pre>a  b\n  c</pre>', 'a  b\n  c\n'],
  [
    'links',
    '<a href="https://x.example/a">see</a> <a href="https://x.example/">x.example</a>',
    'see <https://x.example/a> x.example\n',
  ],
])('%s', (_name, html, text) => {
  expect(htmlToText(html, { links: true })).toBe(text);
});

test('link targets can be left out', () => {
  expect(htmlToText('<a href="https://x.example/">see</a>', { links: false })).toBe('see\n');
});
