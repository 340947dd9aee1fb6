import { expect, test } from 'vitest';
import { parseMailto } from './mailto.ts';

test('a link gives its recipients, subject and text', () => {
  expect(parseMailto('MAILTO:a+b@x.org?To=c@x.org&CC=d@x.org&subject=100%+s%C3%BC%C3%9F&body=1%0D%0A2=3#top')).toEqual({
    fields: [
      { name: 'To', value: 'a+b@x.org, c@x.org' },
      { name: 'cc', value: 'd@x.org' },
      { name: 'Subject', value: '100%+süß' },
    ],
    body: '1\n2=3',
  });
});

test('a link can neither set another field nor break a line', () => {
  const { fields } = parseMailto('mailto:?attach=/etc/passwd&from=x@y&fcc=z&subject=a%0D%0ABcc:%20spy@x.org');
  expect(fields).toEqual([{ name: 'Subject', value: 'a Bcc: spy@x.org' }]);
});

test.each(['', 'mailto:', 'https://example.org/?subject=x'])('%j asks for nothing', (address) => {
  expect(parseMailto(address)).toEqual({ fields: [], body: '' });
});
