/** A date as a message states it. The fields are not checked against the calendar. */
export interface MailDate {
  year: number;
  /** January is 0. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** Sunday is 0. Undefined if the text names none. */
  weekday: number | undefined;
  /** Minutes east of UTC. Undefined if the text gives no zone that we know. */
  offset: number | undefined;
  /** Known only from a zone's name. */
  isSummerTime: boolean | undefined;
}

export const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** Seconds since 1970; undefined if a field is out of range. A date with no zone counts as UTC, as in nmh. */
export function secondsOf({ year, month, day, hour, minute, second, offset = 0 }: MailDate): number | undefined {
  if (day < 1 || day > 31 || hour > 23 || minute > 59 || second > 61) return undefined;
  return Date.UTC(year, month, day, hour, minute - offset, second) / 1000;
}

/** The weekday that the text names, else the calendar's. */
export function weekdayOf(date: MailDate): number {
  return date.weekday ?? new Date(Date.UTC(date.year, date.month, date.day)).getUTCDay();
}

/** What a clock `offset` minutes east of UTC shows at that moment. */
export function dateAt(seconds: number, offset: number, isSummerTime = false): MailDate {
  const shifted = new Date((seconds + offset * 60) * 1000);
  return {
    year: shifted.getUTCFullYear(),
    month: shifted.getUTCMonth(),
    day: shifted.getUTCDate(),
    hour: shifted.getUTCHours(),
    minute: shifted.getUTCMinutes(),
    second: shifted.getUTCSeconds(),
    weekday: shifted.getUTCDay(),
    offset,
    isSummerTime,
  };
}

/** The moment as this device's time zone shows it. */
export function localDateAt(seconds: number): MailDate {
  const moment = new Date(seconds * 1000);
  const year = moment.getFullYear();
  const winter = Math.max(new Date(year, 0).getTimezoneOffset(), new Date(year, 6).getTimezoneOffset());
  const west = moment.getTimezoneOffset();
  return dateAt(seconds, 0 - Math.round(west), west < winter);
}
