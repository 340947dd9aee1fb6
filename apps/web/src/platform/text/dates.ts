/** A format is slow to make, and the first list needs few of them. */
function format(options: Intl.DateTimeFormatOptions): (date: Date) => string {
  let made: Intl.DateTimeFormat | undefined;
  return (date) => {
    made ??= new Intl.DateTimeFormat(undefined, options);
    return made.format(date);
  };
}

const time = format({ timeStyle: 'short' });
const day = format({ day: 'numeric', month: 'short' });
const dayAndYear = format({ dateStyle: 'medium' });
const weekday = format({ weekday: 'long' });
const month = format({ month: 'long', year: 'numeric' });
const whole = format({ dateStyle: 'medium', timeStyle: 'short' });

/** As little as tells it apart: the time today, the day this year. */
export function shortDate(seconds: number): string {
  const date = new Date(seconds * 1000);
  const now = new Date();
  if (Number.isNaN(date.getTime())) return '';
  if (date.toDateString() === now.toDateString()) return time(date);
  return (date.getFullYear() === now.getFullYear() ? day : dayAndYear)(date);
}

export function longDate(seconds: number): string {
  const date = new Date(seconds * 1000);
  return Number.isNaN(date.getTime()) ? '' : whole(date);
}

export function periodTitle(span: 'today' | 'yesterday' | 'weekday' | 'month', seconds: number): string {
  if (span === 'today') return 'Today';
  return span === 'yesterday' ? 'Yesterday' : (span === 'weekday' ? weekday : month)(new Date(seconds * 1000));
}
