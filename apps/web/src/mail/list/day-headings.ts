import type { Times } from '../../replica/lists/list-items.ts';

export interface Heading {
  /** Of the line below it. */
  index: number;
  /** When its day or month starts, in seconds. */
  start: number;
  span: 'today' | 'yesterday' | 'weekday' | 'month';
}

const WEEK_DAYS = 7;
const secondsOf = (year: number, month: number, day: number) => new Date(year, month, day).getTime() / 1000;

/** Each of the last seven days is a period, and before those each month. What is dated later counts as today's. */
function periodOf(time: number, today: Date): Omit<Heading, 'index'> & { end: number } {
  const dayStart = (back: number) => secondsOf(today.getFullYear(), today.getMonth(), today.getDate() - back);
  const weekStart = dayStart(WEEK_DAYS - 1);
  if (time >= weekStart) {
    let back = 0;
    while (time < dayStart(back)) back++;
    if (back === 0) return { span: 'today', start: dayStart(0), end: Number.POSITIVE_INFINITY };
    return { span: back === 1 ? 'yesterday' : 'weekday', start: dayStart(back), end: dayStart(back - 1) };
  }
  const date = new Date(time * 1000);
  const monthStart = (ahead: number) => secondsOf(date.getFullYear(), date.getMonth() + ahead, 1);
  return { span: 'month', start: monthStart(0), end: Math.min(monthStart(1), weekStart) };
}

/** A heading for each period that starts among the known lines. It searches for each, and does not walk the list. */
export function dayHeadings(times: Times | undefined, today: Date): Heading[] {
  const headings: Heading[] = [];
  for (const [first, last] of times?.spans ?? []) {
    for (let index = first; times && index < last; ) {
      const { span, start, end } = periodOf(times.at(index), today);
      // What stands above a stretch is not known, and may be of the same period.
      if ((index > first || first === 0) && !Number.isNaN(start)) headings.push({ index, start, span });
      let high = last;
      for (index++; index < high; ) {
        const middle = (index + high) >>> 1;
        const time = times.at(middle);
        if (start <= time && time < end) index = middle + 1;
        else high = middle;
      }
    }
  }
  return headings;
}
