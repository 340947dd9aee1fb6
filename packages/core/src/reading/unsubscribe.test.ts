import { expect, test } from 'vitest';
import { waysToUnsubscribe } from './unsubscribe.ts';

const POST = { name: 'List-Unsubscribe-Post', value: ' List-Unsubscribe=One-Click\r\n' };
const offering = (value: string, ...others) => waysToUnsubscribe([{ name: 'LIST-Unsubscribe', value }, ...others]);

test('addresses are read through folds and comments', () => {
  expect(offering('(Leave) <mailto:x@example.net>,\r\n <https://example.net/a,\r\n b>', POST)).toEqual({
    mailto: 'mailto:x@example.net',
    oneClick: 'https://example.net/a,b',
    page: 'https://example.net/a,b',
  });
});

test('one click takes both https and the second field, and other schemes count for nothing', () => {
  expect(offering('<https://example.net/>')).toEqual({ page: 'https://example.net/' });
  expect(offering('<http://example.net/>', POST)).toEqual({ page: 'http://example.net/' });
  expect(offering('<javascript:alert(1)>, https://example.net/', POST)).toEqual({});
});
