import { find } from 'linkifyjs';

export interface MisleadingLink {
  /** The host that its text names. */
  claimed: string;
  actual: string;
}

const LONGEST_TEXT = 2000;
/** These end file names more often than hosts. */
const FILE_NAME = /^[^/]*\.(?:zip|mov|md|py|sh|rs|pl|so)$/i;

function hostOf(address: string): string | undefined {
  return URL.canParse(address) ? new URL(address).hostname.replace(/^www\.|\.$/g, '') : undefined;
}

/** The links whose text is an address on one site, and that lead to another. A subdomain is the same site. */
export function misleadingLinks(links: readonly { text: string; href: string }[]): MisleadingLink[] {
  const found = new Map<string, MisleadingLink>();
  for (const { text, href } of links) {
    if (!text.includes('.') && !text.includes('//')) continue;
    const actual = hostOf(href);
    // Characters of no width would hide the address from us, and not from the reader.
    const shown = text.slice(0, LONGEST_TEXT).replace(/\p{Cf}/gu, '');
    const named = find(shown, 'url').find(({ value }) => !FILE_NAME.test(value));
    const claimed = named && hostOf(named.href);
    if (!actual || !claimed || actual === claimed || actual.endsWith(`.${claimed}`)) continue;
    found.set(`${claimed} ${actual}`, { claimed, actual });
  }
  return [...found.values()];
}
