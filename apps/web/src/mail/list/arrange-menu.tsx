import { Menu } from '@base-ui/react/menu';
import { SORTS, type Sort } from '@mailhouse/core/sorting/list-order';
import { ArrowDownWideNarrow, ArrowUpNarrowWide, Check } from 'lucide-react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { useActions } from '../../controls/actions/actions.ts';
import popup from '../../controls/popup.module.css';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsGrouped } from '../conversations/use-is-grouped.ts';
import styles from './arrange-menu.module.css';

const LABELS: Record<Exclude<Sort, 'number'>, string> = {
  received: 'Date received',
  date: 'Date sent',
  sender: 'Sender',
  subject: 'Subject',
  size: 'Size',
};

/** Text starts from A, and the rest from the newest or the largest. */
const startsAscending = (sort: Sort) => sort === 'sender' || sort === 'subject';

export default function ArrangeMenu({ folder }: { folder: string }) {
  const { arrangements, forms } = useMail();
  useObserved(arrangements);
  const isGrouped = useIsGrouped();
  const isMhView = useIsMhView();
  const labels = { ...LABELS, number: isMhView ? 'Number' : 'Order of filing' };
  const sorts = isMhView ? SORTS : [...SORTS.slice(1), SORTS[0]];
  const { sort, isAscending } = arrangements.orderOf(folder);
  const sortBy = (chosen: Sort) =>
    arrangements.setOrder(folder, { sort: chosen, isAscending: startsAscending(chosen) });
  const reverse = () => arrangements.setOrder(folder, { sort, isAscending: !isAscending });
  const toggleGrouping = () => {
    arrangements.setGrouped(!isGrouped);
    if (!isGrouped) forms.change({ listForm: undefined });
  };
  useActions([
    { id: 'conversations', title: isGrouped ? 'List messages one by one' : 'List conversations', run: toggleGrouping },
    ...SORTS.map((each) => ({
      id: `sort-by-${each}`,
      title: `Sort by ${labels[each].toLowerCase()}`,
      also: each,
      run: () => sortBy(each),
    })),
    { id: 'reverse-order', title: 'Reverse the order', run: reverse },
  ]);

  const item = { className: `${popup.item} ${styles.choice}`, closeOnClick: true };
  return (
    <ActionMenu icon={isAscending ? ArrowUpNarrowWide : ArrowDownWideNarrow} label="Sort and group">
      <Menu.CheckboxItem {...item} checked={isGrouped} onCheckedChange={toggleGrouping}>
        <Check />
        Conversations
      </Menu.CheckboxItem>
      <Menu.Separator className={styles.separator} />
      <Menu.RadioGroup aria-label="Sort by" value={sort} onValueChange={sortBy}>
        {sorts.map((each) => (
          <Menu.RadioItem key={each} {...item} value={each}>
            <Check />
            {labels[each]}
          </Menu.RadioItem>
        ))}
      </Menu.RadioGroup>
      <Menu.Separator className={styles.separator} />
      <Menu.CheckboxItem {...item} checked={isAscending !== startsAscending(sort)} onCheckedChange={reverse}>
        <Check />
        Reverse the order
      </Menu.CheckboxItem>
    </ActionMenu>
  );
}
