import { localDateAt, type MailDate, secondsOf, WEEKDAYS } from '../date/mail-date.ts';
import { parseDate } from '../date/parse-date.ts';

const DAY_SECONDS = 86_400;
const NAMED_DAYS = new Map([
  ['yesterday', 1],
  ['today', 0],
  ['tomorrow', -1],
]);
const TIME_ALONE = /^\s*\d\d?:\d\d/;
/** `2 Jan 2001`, to which MH adds the present time of day. Other spellings of a day mean its midnight. */
const RFC_822_DAY = /^\s*(?:[a-z]+,\s*)?\d\d?\s+[a-z]+\s+\d{2,4}\s*$/i;

function daysAgo(text: string, today: MailDate): number | undefined {
  const word = text.toLowerCase();
  const weekday = WEEKDAYS.findIndex((name) => name.toLowerCase() === word);
  if (weekday >= 0) return ((today.weekday ?? 0) - weekday + 7) % 7;
  return word.startsWith('-') ? Number(/^\d{0,6}/.exec(word.slice(1))?.[0]) : NAMED_DAYS.get(word);
}

/** The argument of -before or -after, with what it leaves out taken from `now`. A named day counts whole. */
export function parseDateArgument(text: string, relation: 'before' | 'after', now: number): MailDate | undefined {
  const today = localDateAt(now);
  const days = daysAgo(text, today);
  if (days !== undefined) {
    const time = relation === 'before' ? { hour: 0, minute: 0, second: 0 } : { hour: 23, minute: 59, second: 59 };
    const noon = now + (12 - today.hour) * 3600;
    return { ...localDateAt(noon - days * DAY_SECONDS), ...time };
  }
  const date = parseDate(TIME_ALONE.test(text) ? `${today.year}-${today.month + 1}-${today.day} ${text}` : text);
  if (!date || !RFC_822_DAY.test(text)) return date;
  return { ...date, hour: today.hour, minute: today.minute, second: today.second, offset: today.offset };
}

/** A date that names no zone is local. */
export function argumentSeconds(date: MailDate): number | undefined {
  const asUtc = secondsOf(date);
  if (asUtc === undefined || date.offset !== undefined) return asUtc;
  const guess = asUtc - (localDateAt(asUtc).offset ?? 0) * 60;
  return asUtc - (localDateAt(guess).offset ?? 0) * 60;
}
