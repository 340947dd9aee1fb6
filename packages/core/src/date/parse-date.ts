import { type MailDate, MONTHS, secondsOf, WEEKDAYS } from './mail-date.ts';

/** No date is longer; the bound keeps the patterns below quick on any input. */
const LONGEST = 200;

/** Standard offsets in minutes, by first letter: the zones of RFC 5322 section 4.3 and the three that nmh adds. */
const NORTH_AMERICA: Record<string, number> = { n: -210, a: -240, e: -300, c: -360, m: -420, p: -480, h: -600 };

const USUAL = /^\s*(?:([A-Z][a-z]{2}), +)?(\d\d?) ([A-Z][a-z]{2}) (\d{4}) (\d\d):(\d\d):(\d\d) ([+-])(\d\d)(\d\d)/;
const TIME = /(?<![\d:+])(\d\d?) *: *(\d\d?)(?: *: *(\d\d?)(?:[.,]\d+)?)?(?!\d)(?: ?([ap])\.?m\b\.?)?/;
/** `07.01.02` or `0701`, which only their place after a whole date tells from other numbers. */
const TIME_WITHOUT_COLONS = /(?<=\d+[ -]+[a-z]+[ -]+\d+,? +)(\d\d?)\.?(\d\d)(?:\.?(\d\d))?(?!\d)/;
const NUMERIC_ZONE = /([+-])(\d\d?):?(\d\d)(?!\d)/;
const NAMED_ZONE = /\b(?:(gmt|utc?)|([naecmph])([sd])t)\b/;

const monthNumbers = new Map(MONTHS.map((name, index) => [name.slice(0, 3), index]));
const weekdayNumbers = new Map(WEEKDAYS.map((name, index) => [name.slice(0, 3), index]));

/** Seconds since 1970, or undefined if the text is no date. */
export function dateSeconds(text: string): number | undefined {
  const date = parseDate(text);
  return date && secondsOf(date);
}

/** Reads RFC 5322 and its obsolete forms, ctime(3), ISO 8601 and the usual numeric spellings. */
export function parseDate(text: string): MailDate | undefined {
  return parseUsual(text) ?? parseUnusual(text.trimStart().slice(0, LONGEST).toLowerCase().replace(/\s+/g, ' '));
}

function parseUsual(text: string): MailDate | undefined {
  const match = USUAL.exec(text);
  const month = monthNumbers.get(match?.[3] ?? '');
  if (!match || month === undefined) return undefined;
  return {
    year: fullYear(Number(match[4])),
    month,
    day: Number(match[2]),
    hour: Number(match[5]),
    minute: Number(match[6]),
    second: Number(match[7]),
    weekday: weekdayNumbers.get(match[1] ?? ''),
    offset: offsetOf(match[8], match[9], match[10]),
    isSummerTime: undefined,
  };
}

function parseUnusual(text: string): MailDate | undefined {
  const plain = text.replace(/\([^()]*\)/g, (comment) => ' '.repeat(comment.length));
  const time = TIME.exec(plain) ?? TIME_WITHOUT_COLONS.exec(plain);
  const timeEnd = time ? time.index + time[0].length : plain.length;
  const before = plain.slice(0, time?.index).replace(/(?<=\d)t$/, '');
  const after = plain.slice(timeEnd);
  // ctime(3) puts the year after the time.
  const day = parseDay(before) ?? parseDay(`${before} ${after.replace(NUMERIC_ZONE, '')}`);
  if (!day) return undefined;
  const hour = Number(time?.[1] ?? 0);
  return {
    ...day,
    hour: time?.[4] && hour <= 12 ? (hour % 12) + (time[4] === 'p' ? 12 : 0) : hour,
    minute: Number(time?.[2] ?? 0),
    second: Number(time?.[3] ?? 0),
    weekday: indexOfName(WEEKDAYS, /[a-z]+/.exec(before)?.[0] ?? ''),
    // A zone's name counts even in a comment, if nothing else gives the zone.
    ...(parseZone(after) ?? parseZone(text.slice(timeEnd)) ?? { offset: undefined, isSummerTime: undefined }),
  };
}

function parseDay(text: string): Pick<MailDate, 'year' | 'month' | 'day'> | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const named = text.match(/[a-z]+/g)?.flatMap((word) => indexOfName(MONTHS, word) ?? []) ?? [];
  const [first = '', second = '', third = ''] = numbers;
  if (named[0] !== undefined) {
    return first.length === 4 ? dayOf(first, named[0], second) : dayOf(second, named[0], first);
  }
  const separator = /^\D*\d+([-/.])\d+\1\d+/.exec(text)?.[1];
  if (!separator) return undefined;
  if (first.length === 4) return dayOf(first, Number(second) - 1, third);
  // Month first, as nmh reads it, unless the spelling or the value rules that out.
  const isDayFirst = separator === '.' || Number(first) > 12;
  return isDayFirst ? dayOf(third, Number(second) - 1, first) : dayOf(third, Number(first) - 1, second);
}

function dayOf(year: string, month: number, day: string) {
  const isPlausible = year.length >= 2 && year.length <= 4 && day.length >= 1 && day.length <= 2;
  return isPlausible && month >= 0 && month < 12
    ? { year: fullYear(Number(year)), month, day: Number(day) }
    : undefined;
}

function parseZone(text: string): Pick<MailDate, 'offset' | 'isSummerTime'> | undefined {
  const numeric = NUMERIC_ZONE.exec(text);
  if (numeric) return { offset: offsetOf(numeric[1], numeric[2], numeric[3]), isSummerTime: undefined };
  const named = NAMED_ZONE.exec(text);
  if (!named) return text.startsWith('z') ? { offset: 0, isSummerTime: false } : undefined;
  const isSummerTime = named[3] === 'd';
  return { offset: (NORTH_AMERICA[named[2] ?? ''] ?? 0) + (isSummerTime ? 60 : 0), isSummerTime };
}

function offsetOf(sign?: string, hours?: string, minutes?: string): number {
  const size = Number(hours) * 60 + Number(minutes);
  return sign === '-' ? 0 - size : size;
}

/** RFC 5322 section 4.3, but with nmh's turn of the century at 70. */
function fullYear(year: number): number {
  return year < 70 ? year + 2000 : year < 1000 ? year + 1900 : year;
}

function indexOfName(names: string[], word: string): number | undefined {
  const index = word.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(word));
  return index < 0 ? undefined : index;
}
