import { formatOffset, formatWallTime } from '../date/format-date.ts';
import { dateAt, localDateAt, type MailDate, MONTHS, secondsOf, WEEKDAYS, weekdayOf } from '../date/mail-date.ts';
import { parseDate } from '../date/parse-date.ts';
import { type FormatFunction, type FunctionTable, setNum, setStr } from './function-kinds.ts';
import type { Component, ComponentUse, Instruction, Machine } from './machine.ts';
import { loadFlag } from './string-functions.ts';

/** What the functions report for text that is no date. */
const NO_DATE: MailDate = {
  year: 0,
  month: 0,
  day: 0,
  hour: 0,
  minute: 0,
  second: 0,
  weekday: undefined,
  offset: undefined,
  isSummerTime: false,
};
const SATURDAY = 6;
const DAY_MS = 86_400_000;

function parse(use: ComponentUse): Instruction {
  return {
    name: 'PARSEDATE',
    component: use,
    run(machine) {
      const component = machine.component(use);
      if (component.isParsed) return;
      component.isParsed = true;
      component.date = component.text ? parseDate(component.text) : undefined;
      component.flag = !component.date;
      const { fallbackDate } = machine.input;
      if (component.text === undefined && use.name === 'date' && fallbackDate) {
        component.date = localDateAt(fallbackDate());
        component.isConverted = true;
      }
    },
  };
}

function clockOf(date: MailDate): number {
  return secondsOf(date) ?? -1;
}

function dayOfWeek(date: MailDate, component: Component): number {
  component.isWeekdayAsked = true;
  return date === NO_DATE ? SATURDAY : weekdayOf(date);
}

/** A numeric zone doesn't say, so nmh asks whether it was summer time here at that moment. */
function isSummerTime(date: MailDate): boolean {
  return date.isSummerTime ?? (date.offset !== undefined && localDateAt(clockOf(date)).isSummerTime === true);
}

function standardOffset(date: MailDate): number {
  return (date.offset ?? 0) - (isSummerTime(date) ? 60 : 0);
}

function zoneText(date: MailDate): string {
  // nmh takes the sign from the standard offset.
  return date.offset === 0 && isSummerTime(date) ? '-0000' : formatOffset(date.offset ?? 0);
}

function dateText(date: MailDate, component: Component): string {
  const zone = date.offset === undefined ? '' : ` ${zoneText(date)}`;
  const isImplied = component.isWeekdayAsked && date.weekday === undefined;
  return `${formatWallTime(date)}${zone}${isImplied ? ` (${shortWeekday(date, component)})` : ''}`;
}

function shortWeekday(date: MailDate, component: Component): string | undefined {
  return WEEKDAYS[dayOfWeek(date, component)]?.slice(0, 3);
}

function isWeekdayStated(date: MailDate, component: Component): number {
  component.isWeekdayAsked = true;
  return Number(date.weekday !== undefined);
}

type Reader<T> = (date: MailDate, component: Component, machine: Machine) => T;

function reading<T>(use: ComponentUse, read: Reader<T>): (machine: Machine) => T {
  return (machine) => {
    const component = machine.component(use);
    return read(component.date ?? NO_DATE, component, machine);
  };
}

function dateNumber(name: string, read: Reader<number>): FormatFunction {
  return {
    argument: 'date',
    result: 'num',
    compile: ({ component }) => [parse(component), setNum(name, reading(component, read), { component })],
  };
}

function dateString(name: string, read: Reader<string | undefined>): FormatFunction {
  return {
    argument: 'date',
    result: 'str',
    compile: ({ component }) => [parse(component), setStr(name, reading(component, read), { component })],
  };
}

function conversion(name: string, convert: (seconds: number) => MailDate): FormatFunction {
  const change: Reader<void> = (date, component) => {
    component.date = convert(clockOf(date));
    component.isConverted = true;
  };
  return {
    argument: 'date',
    compile: ({ component }) => [parse(component), { name, component, run: reading(component, change) }],
  };
}

export const dateFunctions: FunctionTable = {
  sec: dateNumber('LV_SEC', (date) => date.second),
  min: dateNumber('LV_MIN', (date) => date.minute),
  hour: dateNumber('LV_HOUR', (date) => date.hour),
  mday: dateNumber('LV_MDAY', (date) => date.day),
  mon: dateNumber('LV_MON', (date) => date.month + 1),
  year: dateNumber('LV_YEAR', (date) => date.year),
  wday: dateNumber('LV_WDAY', dayOfWeek),
  // As in nmh, only a converted date knows its day of the year.
  yday: dateNumber('LV_YDAY', ({ year, month, day }, { isConverted }) =>
    isConverted ? (Date.UTC(year, month, day) - Date.UTC(year, 0, 1)) / DAY_MS : 0,
  ),
  sday: dateNumber('LV_DAYF', isWeekdayStated),
  zone: dateNumber('LV_ZONE', standardOffset),
  szone: dateNumber('LV_ZONEF', (date) => (date.offset === undefined ? -1 : 1)),
  dst: dateNumber('LV_DST', (date) => Number(isSummerTime(date))),
  clock: dateNumber('LV_CLOCK', clockOf),
  rclock: dateNumber('LV_RCLOCK', (date, _, { environment }) => environment.now - clockOf(date)),

  day: dateString('LS_DAY', shortWeekday),
  weekday: dateString('LS_WEEKDAY', (date, component) => WEEKDAYS[dayOfWeek(date, component)]),
  month: dateString('LS_MONTH', (date) => MONTHS[date.month]?.slice(0, 3)),
  lmonth: dateString('LS_LMONTH', (date) => MONTHS[date.month]),
  tzone: dateString('LS_ZONE', zoneText),
  tws: dateString('LS_822DATE', dateText),
  pretty: dateString('LS_PRETTY', dateText),

  date2local: conversion('LOCALDATE', localDateAt),
  date2gmt: conversion('GMTDATE', (seconds) => dateAt(seconds, 0)),
  nodate: { argument: 'date', result: 'num', compile: ({ component }) => [parse(component), loadFlag(component)] },
};
