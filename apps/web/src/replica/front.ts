import type { Row } from '@mailhouse/core/sync/feed';
import { pageOf } from '@mailhouse/core/sync/rows';
import { KeptRecord } from '../platform/device/kept-record.ts';

/** Which stored pages of rows the top of the inbox shows. A start draws those before it reads all the others. */
export class Front extends KeptRecord<{ version: 1; pages: [folder: string, page: number][] }> {
  constructor(name: string) {
    super(name, { version: 1, pages: [] });
  }

  note(rows: readonly Row[]): void {
    const folder = rows[0]?.folder ?? '';
    const pages = [...new Set(rows.map(({ number }) => pageOf(number)))].map((page): [string, number] => [
      folder,
      page,
    ]);
    if (pages.join() !== this.get().pages.join()) this.change({ pages });
  }
}
