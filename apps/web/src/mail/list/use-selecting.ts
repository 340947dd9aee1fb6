import { useLayoutEffect, useRef } from 'react';
import { sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import type { ListItems } from '../../replica/lists/list-items.ts';
import { useMail } from '../../replica/mail-context.ts';
import { clearSelection, select, selection, type Target, targetsOf } from '../triage/selection.ts';
import { type End, gather } from './gather.ts';

export type Selecting = ReturnType<typeof useSelecting>;

/** The ways to select in a list. The selection ends with the list. */
export function useSelecting(items: ListItems, openIndex: number) {
  const mail = useMail();
  /** Where a range starts, what was selected apart from it, and where it was last stretched to. */
  const range = useRef<{ anchor: End; others: Target[]; edge: End }>(undefined);
  useLayoutEffect(() => clearSelection, []);

  const endAt = (index: number): End | undefined => {
    const row = items.at(index)?.row;
    return row && { index, row };
  };
  /** Mail may have come or gone above it. */
  const now = (end: End): End => {
    const row = items.find(end.row.key);
    return (row && endAt(items.indexOf(row))) ?? end;
  };
  const current = () => (selection.get().size > 0 ? range.current : undefined);
  const take = (targets: Target[] | Promise<Target[]>) =>
    void select(targets).catch((error) =>
      notify({ text: `Those messages could not be selected. ${sentenceOf(error)}` }),
    );

  return {
    /** The index that the keys go on from while they select. */
    edge(): number | undefined {
      const edge = current()?.edge;
      return edge && now(edge).index;
    },
    toggle(index: number): void {
      const [item, end] = [items.at(index), endAt(index)];
      if (!item || !end) return;
      const others = [...selection.get().values()].filter(({ key }) => !item.rows.some((row) => row.key === key));
      range.current = { anchor: end, others, edge: end };
      take(selection.get().has(item.row.key) ? others : [...others, ...targetsOf(mail, item.rows)]);
    },
    extendTo(index: number): void {
      const edge = endAt(index);
      if (!edge) return;
      const { anchor, others } = current() ?? { anchor: endAt(openIndex) ?? edge, others: [] };
      range.current = { anchor, others, edge };
      const spanned = gather(mail, items, [now(anchor), edge]);
      const joined = (targets: Target[]) => [...others, ...targets];
      take(spanned instanceof Promise ? spanned.then(joined) : joined(spanned));
    },
    none: clearSelection,
    all(): void {
      range.current = undefined;
      take(gather(mail, items));
    },
  };
}
