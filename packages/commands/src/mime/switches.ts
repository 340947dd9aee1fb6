import type { SwitchTable } from '../framework/switches.ts';

/** Shared by mhlist, mhshow and mhstore, so that all three number and choose parts alike. */
export const SELECTION_SWITCHES = {
  file: { argument: 'file', help: 'Read the message from this file, or from standard input if it is "-".' },
  part: { argument: 'number', help: 'Take only this part. May be repeated.' },
  type: { argument: 'content', help: 'Take only parts of this type or type/subtype. May be repeated.' },
  prefer: { argument: 'content', negatable: true, help: 'Rank this type first among alternatives. The last one wins.' },
} as const satisfies SwitchTable;

/** nmh 1.8 has none of these, so each needs enough letters to leave its abbreviations (`-ch`, `-r`) alone. */
export const INTEGRITY_SWITCHES = {
  check: { negatable: true, shortest: 3, help: 'Verify each Content-MD5 field.' },
  rcache: { argument: 'policy', shortest: 2, help: 'Use cached external contents: public, private, never or ask.' },
  wcache: { argument: 'policy', help: 'Cache external contents once fetched: public, private, never or ask.' },
} as const satisfies SwitchTable;
