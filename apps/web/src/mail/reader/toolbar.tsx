import { Menu } from '@base-ui/react/menu';
import type { Row } from '@mailhouse/core/sync/feed';
import {
  ArrowLeft,
  Code,
  Download,
  Forward,
  List,
  ListFilter,
  ListTree,
  Paperclip,
  Pencil,
  Printer,
  Reply,
  ReplyAll,
  Share2,
} from 'lucide-react';
import { memo, useLayoutEffect, useSyncExternalStore } from 'react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { useActions } from '../../controls/actions/actions.ts';
import { Button, LinkButton } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import popup from '../../controls/popup.module.css';
import { say, useIsMhView } from '../../platform/appearance/view.ts';
import {
  currentRoute,
  type DraftKind,
  leaveFor,
  linkTo,
  navigate,
  type Route,
  useListRoute,
  useRoutePart,
} from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import type { Mail } from '../../replica/mail.ts';
import { useMail } from '../../replica/mail-context.ts';
import { withMarks } from '../../replica/use-message.ts';
import { commandsFor } from '../triage/commands.ts';
import { openItem, openRow, targetsOf } from '../triage/selection.ts';
import { Triage } from '../triage/triage.ts';
import { save } from './save.ts';
import styles from './toolbar.module.css';

/** Keeps `openRow` at the reader's message, with the marks that it has now. Every action here takes that message. */
export function useOpenRow(row: Row | undefined): void {
  const mail = useMail();
  useLayoutEffect(() => {
    const follow = () => {
      const now = row && withMarks(mail.state, row);
      if (now !== openRow.get()) openRow.set(now);
    };
    follow();
    return row && mail.replica.snapshot.subscribe(follow);
  }, [mail, row]);
  useLayoutEffect(() => () => openRow.set(undefined), []);
}

/** The open message, with the others that its line in the list stands for. */
function openRows(): readonly Row[] {
  const row = openRow.get();
  const listed = openItem.get()?.rows;
  return !row ? [] : listed?.some(({ key }) => key === row.key) ? listed : [row];
}

function onOpenRowsChange(listener: () => void) {
  const stops = [openRow.subscribe(listener), openItem.subscribe(listener)];
  return () => {
    for (const stop of stops) stop();
  };
}

const hasFlag = () => openRows().some(({ sequences }) => sequences.includes('flagged'));
const useIsFlagged = () => useSyncExternalStore(onOpenRowsChange, hasFlag);

/** While a message that the replica lacks is on its way, they do nothing. */
const commandsOf = (mail: Mail) =>
  commandsFor(() => openRow.get() && new Triage({ mail }, targetsOf(mail, openRows())));

const write = (compose: DraftKind) => () => {
  const { folder, message } = currentRoute();
  navigate({ folder, message, compose });
};

const ANSWERS = [
  { id: 'reply', title: 'Reply', also: 'repl, answer', icon: Reply, keys: ['r'], run: write('reply') },
  { id: 'reply-all', title: 'Reply all', also: 'repl -group', icon: ReplyAll, keys: ['a'], run: write('reply-all') },
  { id: 'forward', title: 'Forward', icon: Forward, keys: ['f'], run: write('forward') },
];
const EDIT = [{ id: 'edit', title: 'Edit draft', icon: Pencil, keys: ['r'], run: write('draft') }];

const download = (mail: Mail) => ({
  id: 'download',
  title: 'Download the message',
  also: 'save, export, eml',
  keys: ['S'],
  run() {
    const row = openRow.get();
    if (row) save(mail.downloadUrl(row));
  },
});

function otherActions(shown: Route['view'], isMhView: boolean) {
  const viewing = (view: 'headers' | 'source' | 'parts', name: string) => ({
    id: view,
    title: `${shown === view ? 'Hide' : 'Show'} ${name}`,
    run: () => navigate({ ...currentRoute(), view: shown === view ? undefined : view }, { replace: true }),
  });
  const parts = { ...viewing('parts', 'MIME parts'), also: 'mhlist, structure', icon: ListTree, keys: [] };
  return [
    { id: 'attach', title: 'Forward as an attachment', icon: Paperclip, keys: ['F'], run: write('forward-attached') },
    {
      id: 'redistribute',
      title: say('Resend', 'Redistribute'),
      also: 'resend, redistribute, redirect, bounce',
      icon: Share2,
      keys: ['R'],
      run: write('redistribute'),
    },
    {
      id: 'rule',
      title: 'Make a rule',
      also: 'filter',
      icon: ListFilter,
      keys: [],
      run: () => navigate({ ...currentRoute(), view: 'settings', section: 'rules' }),
    },
    { ...viewing('headers', 'all headers'), also: 'fields, details', icon: List, keys: ['h'] },
    { ...viewing('source', 'raw source'), also: 'original', icon: Code, keys: ['H'] },
    // The MH view has them under each message.
    ...(isMhView && shown !== 'parts' ? [] : [parts]),
    // The menu has to be gone first.
    { id: 'print', title: 'Print', icon: Printer, keys: ['p'], run: () => void setTimeout(() => window.print(), 50) },
  ];
}

/** It holds nothing of the open message but its kind, so a step to the next one does not draw it again. */
export const Toolbar = memo(function Toolbar({ kind }: { kind: 'message' | 'draft' | undefined }) {
  const { folder } = useListRoute();
  return (
    <header className={`${pane.bar} ${styles.toolbar}`}>
      <span className={pane.withoutList}>
        <LinkButton icon={ArrowLeft} label="Back" {...linkTo({ folder }, leaveFor)} />
      </span>
      {kind && <Actions answers={kind === 'draft' ? EDIT : ANSWERS} />}
    </header>
  );
});

function Actions({ answers }: { answers: typeof EDIT }) {
  const mail = useMail();
  const { archive, delete: discard, refile, unseen, snooze } = commandsOf(mail);
  const others = otherActions(
    useRoutePart(({ view }) => view),
    useIsMhView(),
  );
  useActions([...answers, ...others, download(mail)].map((action) => ({ ...action, icon: undefined })));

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
        <FlagButton />
        {button(unseen)}
        {button(snooze)}
      </span>
      {button(archive)}
      <span className={styles.unlessNarrow}>{button(refile)}</span>
      {button(discard)}
      <ActionMenu label="More">
        <MoreItems others={others} />
      </ActionMenu>
    </>
  );
}

function FlagButton() {
  const { icon, title, run } = commandsOf(useMail()).flag;
  return <Button icon={icon} label={title} aria-pressed={useIsFlagged()} onClick={run} />;
}

/** Mounted only while the menu is open. */
function MoreItems({ others }: { others: ReturnType<typeof otherActions> }) {
  const mail = useMail();
  const { flag, unseen, snooze, tag, refile, link } = commandsOf(mail);
  const row = useObserved(openRow);
  const actions = [
    { ...flag, title: useIsFlagged() ? 'Unflag' : 'Flag' },
    unseen,
    snooze,
    tag,
    refile,
    link,
    ...others,
  ];
  return (
    <>
      {actions.map(({ title, icon: Icon, run }) => (
        <Menu.Item key={title} className={popup.item} onClick={run}>
          <Icon />
          {title}
        </Menu.Item>
      ))}
      <Menu.LinkItem className={popup.item} href={row && mail.downloadUrl(row)} download closeOnClick>
        <Download />
        {download(mail).title}
      </Menu.LinkItem>
    </>
  );
}
