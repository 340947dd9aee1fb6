import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';

const MOST_LINES = 4;

/** The height of a row, if a scan format draws the list. */
export function useScanHeight(): number | undefined {
  const { listForm, set } = useObserved(useMail().forms);
  if (!listForm || !set) return undefined;
  const text = set.forms.find(({ name }) => name === listForm)?.text ?? '';
  const printed = text.replace(/%;.*\r?\n|\\\r?\n/g, '').replaceAll('\\n', '\n');
  const lines = Math.min(printed.trimEnd().split('\n').length, MOST_LINES);
  return Math.max(lines * 20 + 8, matchMedia('(width < 720px), (pointer: coarse)').matches ? 44 : 0);
}
