import { useSelected } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';

const MOST_LINES = 4;

/** The height of a row, if a scan format draws the list. */
export function useScanHeight(): number | undefined {
  const text = useSelected(useMail().forms, ({ listForm, set }) =>
    listForm && set ? (set.forms.find(({ name }) => name === listForm)?.text ?? '') : undefined,
  );
  if (text === undefined) return undefined;
  const printed = text.replace(/%;.*\r?\n|\\\r?\n/g, '').replaceAll('\\n', '\n');
  const lines = Math.min(printed.trimEnd().split('\n').length, MOST_LINES);
  return Math.max(lines * 20 + 8, matchMedia('(width < 720px), (pointer: coarse)').matches ? 44 : 0);
}
