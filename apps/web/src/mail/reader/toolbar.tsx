import { Menu } from '@base-ui/react/menu';
import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import {
  ArrowLeft,
  Code,
  Download,
  Forward,
  List,
  ListFilter,
  Paperclip,
  Pencil,
  Printer,
  Reply,
  ReplyAll,
  Share2,
} from 'lucide-react';
import { useLayoutEffect } from 'react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { useActions } from '../../controls/actions/actions.ts';
import { Button, LinkButton } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import popup from '../../controls/popup.module.css';
import { type DraftKind, leaveFor, linkTo, navigate, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { downloadUrl } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import { commandsFor } from '../triage/commands.ts';
import { openItem, openRow, targetsOf } from '../triage/selection.ts';
import { Triage } from '../triage/triage.ts';
import { save } from './save.ts';
import styles from './toolbar.module.css';

interface Props {
  state: MailState;
  row: Row;
  route: Route;
}

export function Toolbar({ state, row, route }: Omit<Props, 'row'> & { row: Row | undefined }) {
  return (
    <header className={`${pane.bar} ${styles.toolbar}`}>
      <span className={pane.withoutList}>
        <LinkButton icon={ArrowLeft} label="Back" {...linkTo({ folder: route.folder }, leaveFor)} />
      </span>
      {row && <Actions state={state} row={row} route={route} />}
    </header>
  );
}

function messageActions({ state, row, route }: Props) {
  const write = (compose: DraftKind) => () => navigate({ folder: route.folder, message: route.message, compose });
  const viewing = (view: 'headers' | 'source', name: string) => ({
    id: view,
    title: `${route.view === view ? 'Hide' : 'Show'} ${name}`,
    run: () => navigate({ ...route, view: route.view === view ? undefined : view }, { replace: true }),
  });
  return {
    answers:
      row.folder === state.layout.drafts
        ? [{ id: 'edit', title: 'Edit draft', icon: Pencil, keys: ['r'], run: write('draft') }]
        : [
            { id: 'reply', title: 'Reply', icon: Reply, keys: ['r'], run: write('reply') },
            { id: 'reply-all', title: 'Reply all', icon: ReplyAll, keys: ['a'], run: write('reply-all') },
            { id: 'forward', title: 'Forward', icon: Forward, keys: ['f'], run: write('forward') },
          ],
    others: [
      { id: 'attach', title: 'Forward as an attachment', icon: Paperclip, keys: ['F'], run: write('forward-attached') },
      { id: 'redistribute', title: 'Redistribute', icon: Share2, keys: ['R'], run: write('redistribute') },
      {
        id: 'rule',
        title: 'Make a rule',
        icon: ListFilter,
        keys: [],
        run: () => navigate({ ...route, view: 'settings', section: 'rules' }),
      },
      { ...viewing('headers', 'all headers'), icon: List, keys: ['h'] },
      { ...viewing('source', 'raw source'), icon: Code, keys: ['H'] },
      // The menu has to be gone first.
      { id: 'print', title: 'Print', icon: Printer, keys: ['p'], run: () => void setTimeout(() => window.print(), 50) },
    ],
  };
}

function Actions({ state, row, route }: Props) {
  const mail = useMail();
  useLayoutEffect(() => {
    openRow.set(row);
    return () => openRow.set(undefined);
  }, [row]);
  const listed = useObserved(openItem)?.rows;
  const rows = listed?.some(({ key }) => key === row.key) ? listed : [row];
  const triage = () => new Triage({ mail }, targetsOf(mail, rows));
  const { archive, delete: discard, refile, flag, unseen, snooze, tag, link } = commandsFor(triage);
  const isFlagged = rows.some(({ sequences }) => sequences.includes('flagged'));

  const { answers, others } = messageActions({ state, row, route });
  const download = { id: 'download', title: 'Download the message', keys: ['S'], run: () => save(downloadUrl(row)) };
  useActions([...answers, ...others, download].map(({ id, title, keys, run }) => ({ id, title, keys, run })));

  const button = ({ title, icon, run }: typeof archive) => <Button icon={icon} label={title} onClick={run} />;
  return (
    <>
      <span className={answers.length > 1 ? styles.answers : undefined}>
        {answers.map(({ id, title, icon, run }) => (
          <Button key={id} icon={icon} onClick={run}>
            {title}
          </Button>
        ))}
      </span>
      <span className={pane.spacer} />
      <span className={styles.wideOnly}>
        <Button icon={flag.icon} label={flag.title} aria-pressed={isFlagged} onClick={flag.run} />
        {button(unseen)}
        {button(snooze)}
      </span>
      {button(archive)}
      {button(refile)}
      {button(discard)}
      <ActionMenu
        label="More"
        actions={[{ ...flag, title: isFlagged ? 'Unflag' : 'Flag' }, unseen, snooze, tag, link, ...others]}
      >
        <Menu.LinkItem className={popup.item} href={downloadUrl(row)} download closeOnClick>
          <Download />
          {download.title}
        </Menu.LinkItem>
      </ActionMenu>
    </>
  );
}
