// Which of the seeded messages are clicked, and the words by which each is known to show.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BenchHome, seeded } from './mail.ts';

export interface Sample {
  /** How many messages are newer. */
  place: number;
  subject: string;
  /** From its eighth line, which is in sight in a reader and in no row of a list. */
  words: string;
  isHtml: boolean;
}

/** Samples come from this many of the newest messages. */
const DEPTH = 600;
/** The rows to one of Roundcube's pages. */
const PAGE_SIZE = 50;

/** The inbox's files, the highest number last. An undone deletion leaves a gap. */
export const filesOf = ({ inbox }: BenchHome) =>
  readdirSync(inbox)
    .filter((name) => /^\d+$/.test(name))
    .sort((a, b) => Number(a) - Number(b))
    .map((name) => join(inbox, name));

/** The newest message of each conversation, the newest first: it is what a row opens, whether rows are grouped or not. */
export function samplesOf(mail: BenchHome): Sample[] {
  const texts = filesOf(mail)
    .slice(-DEPTH)
    .reverse()
    .map((path) => readFileSync(path, 'utf8'));
  const subjects = new Set<string>();
  return texts.flatMap((text, place) => {
    const subject = /^Subject: (?:Re: )?([A-Za-z ]+)$/m.exec(text)?.[1];
    const words = /8bit\n\n(?:.*\n){7}((?:\w+ ){5}\w+)/.exec(text)?.[1];
    if (!subject || !words || subjects.has(subject)) return [];
    subjects.add(subject);
    return { place, subject, words, isHtml: text.includes('Content-Type: text/html') };
  });
}

/** Up to `count` plain messages and as many in HTML, page after page, and within a page in a seeded disorder. */
export function scattered(samples: readonly Sample[], count: number): Sample[] {
  const random = seeded(1);
  return [false, true]
    .flatMap((isHtml) => samples.filter((sample) => sample.isHtml === isHtml).slice(0, count))
    .map((sample) => ({ sample, rank: Math.floor(sample.place / PAGE_SIZE) + random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ sample }) => sample);
}
