import type { Moment } from './query.ts';

const DAY_SECONDS = 86_400;
const CALENDAR_DAY = /^([12]\d{3})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?$/;
const AGE = /^(\d{1,4})([dwmy])$/;
const NAMED_AGES = new Map([
  ['today', '0d'],
  ['yesterday', '1d'],
]);

/** Seconds east of UTC. */
function offsetAt(seconds: number, timeZone: string): number {
  const written = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(seconds * 1000);
  const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(written) ?? [];
  return (sign === '+' ? 60 : -60) * (Number(hours) * 60 + Number(minutes));
}

export function isTimeZone(name: string): boolean {
  try {
    return Number.isFinite(offsetAt(0, name));
  } catch {
    return false;
  }
}

/** The day's midnight as if the zone were UTC. */
function dayOf(text: string, { now, timeZone }: Moment): number | undefined {
  const [, year, month = 1, day = 1] = CALENDAR_DAY.exec(text) ?? [];
  if (year) {
    const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
    return date.getUTCMonth() === Number(month) - 1 ? date.getTime() / 1000 : undefined;
  }
  const [, amount, unit] = AGE.exec(NAMED_AGES.get(text) ?? text) ?? [];
  if (!unit) return undefined;
  const today = Math.floor((now + offsetAt(now, timeZone)) / DAY_SECONDS) * DAY_SECONDS;
  if (unit === 'd' || unit === 'w') return today - Number(amount) * (unit === 'w' ? 7 : 1) * DAY_SECONDS;
  const date = new Date(today * 1000);
  return date.setUTCMonth(date.getUTCMonth() - Number(amount) * (unit === 'y' ? 12 : 1)) / 1000;
}

/** When a day starts, given as `2024-03-09`, `2024-03`, `2024`, `today`, `yesterday`, or an age such as `3d`. */
export function startOfDay(text: string, moment: Moment): number | undefined {
  const day = dayOf(text.toLowerCase(), moment);
  return day === undefined ? undefined : day - offsetAt(day - offsetAt(day, moment.timeZone), moment.timeZone);
}
