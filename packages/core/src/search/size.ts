const SIZE = /^(\d{1,12}(?:[.,]\d{1,9})?)([kmg]?)b?$/i;

/** The bytes in a size such as `500k`, `2.5M` or `10MB`. The units are decimal, like those that the app shows. */
export function bytesIn(text: string): number | undefined {
  const [, amount, unit = ''] = SIZE.exec(text) ?? [];
  if (amount === undefined) return undefined;
  return Math.round(Number(amount.replace(',', '.')) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
}
