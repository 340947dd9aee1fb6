import { excerptOf } from '@mailhouse/core/search/matches';
import { type Search, wantedPhrases } from '@mailhouse/core/search/query';
import { matchesStored, storedText } from '@mailhouse/core/search/stored-match';
import type { Layout, Row } from '@mailhouse/core/sync/feed';
import type { Mail } from '../../replica/mail.ts';

/** Searches what the device has, and answers as the server does. */
export async function searchStored(mail: Mail, layout: Layout, search: Search) {
  const phrases = wantedPhrases(search.query).filter(({ fields }) => fields.includes('body'));
  const excerpts = new Map<Row, string | undefined>();
  const rows = await mail.searchStored((row, body) => {
    const isHit = matchesStored(search, row, storedText(row, body), layout);
    if (isHit) excerpts.set(row, excerptOf(body, phrases));
    return isHit;
  });
  const items = rows.map((row) => ({ rows: [row], excerpt: excerpts.get(row) }));
  return { items, offset: 0, total: items.length, remaining: 0, problem: search.problem };
}
