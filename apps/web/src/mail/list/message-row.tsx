import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { memo } from 'react';
import { say } from '../../platform/appearance/view.ts';
import { isSameItem, type ListItems } from '../../replica/lists/list-items.ts';
import { useMailState } from '../../replica/use-mail-state.ts';
import { useIsSelected } from '../triage/selection.ts';
import styles from './message-row.module.css';
import { type RowLook, RowText } from './row-text.tsx';

interface Props {
  items: ListItems;
  index: number;
  top: number;
  look: RowLook;
  isOpen: boolean;
  open(row: Row): void;
}

/** One line of a list. It follows its own messages, so that a change to them draws no other line. */
export const MessageRow = memo(function MessageRow({ items, index, top, look, isOpen, open }: Props) {
  const item = useMailState(() => items.at(index), isSameItem);
  const isSelected = useIsSelected(item?.row.key);
  const style = { top, height: look.height };
  if (!item) return <div className={styles.absent} style={style} />;

  const { row, rows } = item;
  const isNew = rows.some((each) => isUnseen(look.layout, each));
  const isFlagged = rows.some(({ sequences }) => sequences.includes('flagged'));
  const marks = [
    isNew && say('unread', 'unseen'),
    isFlagged && 'flagged',
    row.isReplied && 'replied',
    row.hasAttachment && 'attachment',
  ];
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the listbox has the focus and takes the keys
    // biome-ignore lint/a11y/useFocusableInteractive: it points at the open row with aria-activedescendant
    <div
      id={`row-${row.key}`}
      className={styles.row}
      style={style}
      role="option"
      aria-selected={isSelected ?? isOpen}
      aria-posinset={index + 1}
      aria-setsize={items.length}
      aria-description={marks.filter(Boolean).join(', ') || undefined}
      data-form={look.form}
      data-initials={(!look.isMhView && look.form !== 'scanned') || undefined}
      data-unseen={isNew || undefined}
      data-open={isOpen || undefined}
      data-ticked={isSelected}
      draggable
      onClick={() => open(row)}
    >
      <RowText item={item} look={look} isCurrent={isOpen && look.form === 'scanned'} />
    </div>
  );
});

/** The index of the line that an event came from, or -1. */
export const indexAt = (target: EventTarget) =>
  target instanceof Element ? Number(target.closest('[role=option]')?.getAttribute('aria-posinset') ?? 0) - 1 : -1;
