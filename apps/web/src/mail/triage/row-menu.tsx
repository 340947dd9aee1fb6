import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { Forward, Pencil, Reply, ReplyAll } from 'lucide-react';
import { ContextMenu } from '../../controls/context-menu.tsx';
import { currentRoute, type DraftKind, navigate } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import { commandsFor } from './commands.ts';
import { clearSelection } from './selection.ts';
import { rowMenu } from './triage.ts';

/** The context menu of a list's row. */
export default function RowMenu() {
  const mail = useMail();
  const asked = useObserved(rowMenu);
  if (!asked) return null;
  const { place, row, triage } = asked;
  const { layout } = mail.state;
  const { targets } = triage;
  const isMany = triage.isSelection && targets.length > 1;

  const write = (compose: DraftKind) => () => {
    const { folder, search } = currentRoute();
    const isInList = !search && row.folder === (folder ?? layout.inbox);
    clearSelection();
    navigate({ folder, message: row.key, in: isInList ? undefined : row.folder, compose });
  };
  const answers =
    row.folder === layout.drafts
      ? [{ title: 'Edit draft', icon: Pencil, run: write('draft') }]
      : [
          { title: 'Reply', icon: Reply, run: write('reply') },
          { title: 'Reply all', icon: ReplyAll, run: write('reply-all') },
          { title: 'Forward', icon: Forward, run: write('forward') },
        ];

  const { archive, refile, link, snooze, delete: discard, seen, unseen, flag, tag } = commandsFor(() => triage);
  const unseenCount = targets.filter((target) => isUnseen(layout, target)).length;
  const marks = [
    ...(unseenCount > 0 ? [seen] : []),
    ...(unseenCount < targets.length ? [unseen] : []),
    { ...flag, title: triage.isFlagged ? 'Unflag' : 'Flag' },
    tag,
  ];
  return (
    <ContextMenu
      label={isMany ? counted(targets.length, 'selected message') : 'This message'}
      place={place}
      groups={[isMany ? [] : answers, [archive, refile, link, snooze, discard], marks]}
      close={() => rowMenu.set(undefined)}
    />
  );
}
