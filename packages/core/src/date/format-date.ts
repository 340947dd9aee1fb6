import { dateAt, type MailDate, MONTHS, WEEKDAYS } from './mail-date.ts';

/** RFC 5322 section 3.3, for a clock `zoneMinutes` east of UTC. */
export function formatDate(seconds: number, zoneMinutes: number): string {
  return `${formatWallTime(dateAt(seconds, zoneMinutes))} ${formatOffset(zoneMinutes)}`;
}

/** The date and time without the zone, and with the weekday only if the date states one. */
export function formatWallTime({ weekday, day, month, year, hour, minute, second }: MailDate): string {
  const prefix = weekday === undefined ? '' : `${WEEKDAYS[weekday]?.slice(0, 3)}, `;
  const time = `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}`;
  return `${prefix}${twoDigits(day)} ${MONTHS[month]?.slice(0, 3)} ${twoDigits(year)} ${time}`;
}

export function formatOffset(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? '-' : '+'}${twoDigits(Math.floor(size / 60))}${twoDigits(size % 60)}`;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
