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

/** As ctime(3) writes it, for the `From ` line of an mbox. */
export function formatCtime(seconds: number, zoneMinutes: number): string {
  const { weekday = 0, month, day, hour, minute, second, year } = dateAt(seconds, zoneMinutes);
  const time = [hour, minute, second].map(twoDigits).join(':');
  return `${WEEKDAYS[weekday]?.slice(0, 3)} ${MONTHS[month]?.slice(0, 3)} ${String(day).padStart(2)} ${time} ${year}`;
}

export function formatOffset(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? '-' : '+'}${twoDigits(Math.floor(size / 60))}${twoDigits(size % 60)}`;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
