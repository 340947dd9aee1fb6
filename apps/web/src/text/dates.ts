const format = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat(undefined, options);

const time = format({ timeStyle: 'short' });
const day = format({ day: 'numeric', month: 'short' });
const dayAndYear = format({ dateStyle: 'medium' });
const whole = format({ dateStyle: 'medium', timeStyle: 'short' });

/** As little as tells it apart: the time today, the day this year. */
export function shortDate(seconds: number): string {
  const date = new Date(seconds * 1000);
  const now = new Date();
  if (Number.isNaN(date.getTime())) return '';
  if (date.toDateString() === now.toDateString()) return time.format(date);
  return (date.getFullYear() === now.getFullYear() ? day : dayAndYear).format(date);
}

export function longDate(seconds: number): string {
  const date = new Date(seconds * 1000);
  return Number.isNaN(date.getTime()) ? '' : whole.format(date);
}
