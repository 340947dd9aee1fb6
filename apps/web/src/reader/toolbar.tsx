import { AlertDialog } from '@base-ui/react/alert-dialog';
import { Menu } from '@base-ui/react/menu';
import type { Row } from '@mailhouse/core/sync/feed';
import { isUnseen, type MailState } from '@mailhouse/core/sync/mail-state';
import {
  ArrowLeft,
  Code,
  Download,
  Ellipsis,
  Flag,
  Forward,
  List,
  ListFilter,
  Mail,
  Paperclip,
  Pencil,
  Reply,
  ReplyAll,
  Share2,
  Trash2,
} from 'lucide-react';
import { Button, LinkButton } from '../controls/button.tsx';
import pane from '../controls/pane.module.css';
import popup from '../controls/popup.module.css';
import { FolderPicker } from '../folders/folder-picker.tsx';
import { type DraftKind, leaveFor, linkTo, navigate, type Route } from '../navigation/route.ts';
import { notify } from '../notices/notices.ts';
import { downloadUrl } from '../replica/mail.ts';
import { useMail } from '../replica/mail-context.ts';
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

function Actions({ state, row, route }: Props) {
  const mail = useMail();
  const { layout } = state;
  const isFlagged = row.sequences.includes('flagged');
  const close = () => leaveFor({ folder: route.folder });
  const write = (compose: DraftKind) => () => navigate({ folder: route.folder, message: route.message, compose });
  const refile = (to: string, text: string) => {
    close();
    notify({ text, action: { label: 'Undo', run: mail.refile(mail.referenceTo(row), to) } });
  };
  const markUnseen = () => {
    close();
    if (!isUnseen(layout, row)) mail.mark(row, layout.unseen, true);
  };
  const remove = () => {
    close();
    mail.remove(mail.referenceTo(row));
  };

  return (
    <>
      {row.folder === layout.drafts ? (
        <Button icon={Pencil} onClick={write('draft')}>
          Edit draft
        </Button>
      ) : (
        <span className={styles.answers}>
          <Button icon={Reply} onClick={write('reply')}>
            Reply
          </Button>
          <Button icon={ReplyAll} onClick={write('reply-all')}>
            Reply all
          </Button>
          <Button icon={Forward} onClick={write('forward')}>
            Forward
          </Button>
        </span>
      )}
      <span className={pane.spacer} />
      <Button
        icon={Flag}
        label="Flag"
        aria-pressed={isFlagged}
        onClick={() => mail.mark(row, ['flagged'], !isFlagged)}
      />
      <span className={styles.wideOnly}>
        <Button icon={Mail} label="Mark unseen" onClick={markUnseen} />
      </span>
      <FolderPicker state={state} except={row.folder} choose={(to) => refile(to, `Refiled to ${to}.`)} />
      {row.folder === layout.trash ? (
        <RemoveButton remove={remove} />
      ) : (
        <Button icon={Trash2} label="Delete" onClick={() => refile(layout.trash, `Moved to ${layout.trash}.`)} />
      )}
      <MoreMenu row={row} route={route} write={write} markUnseen={markUnseen} />
    </>
  );
}

function RemoveButton({ remove }: { remove(): void }) {
  return (
    <AlertDialog.Root>
      <AlertDialog.Trigger render={<Button icon={Trash2} label="Delete" />} />
      <AlertDialog.Portal>
        <AlertDialog.Backdrop className={popup.backdrop} />
        <AlertDialog.Popup className={popup.dialog}>
          <AlertDialog.Title>Delete this message for good?</AlertDialog.Title>
          <AlertDialog.Description>It leaves the trash, and this app can’t bring it back.</AlertDialog.Description>
          <div className={popup.buttons}>
            <AlertDialog.Close render={<Button look="outline">Cancel</Button>} />
            <Button look="primary" onClick={remove}>
              Delete
            </Button>
          </div>
        </AlertDialog.Popup>
      </AlertDialog.Portal>
    </AlertDialog.Root>
  );
}

interface MenuProps extends Omit<Props, 'state'> {
  write(kind: DraftKind): () => void;
  markUnseen(): void;
}

function MoreMenu({ row, route, write, markUnseen }: MenuProps) {
  const toggle = (view: Route['view']) => () =>
    navigate({ ...route, view: route.view === view ? undefined : view }, { replace: true });
  return (
    <Menu.Root>
      <Menu.Trigger render={<Button icon={Ellipsis} label="More" />} />
      <Menu.Portal>
        <Menu.Positioner align="end" sideOffset={4}>
          <Menu.Popup className={popup.menu}>
            <Menu.Item className={popup.item} onClick={write('forward-attached')}>
              <Paperclip />
              Forward as an attachment
            </Menu.Item>
            <Menu.Item className={popup.item} onClick={write('redistribute')}>
              <Share2 />
              Redistribute
            </Menu.Item>
            <Menu.Item className={popup.item} onClick={markUnseen}>
              <Mail />
              Mark unseen
            </Menu.Item>
            <Menu.Item
              className={popup.item}
              onClick={() => navigate({ ...route, view: 'settings', section: 'rules' })}
            >
              <ListFilter />
              Make a rule
            </Menu.Item>
            <Menu.Item className={popup.item} onClick={toggle('headers')}>
              <List />
              {route.view === 'headers' ? 'Hide' : 'Show'} all headers
            </Menu.Item>
            <Menu.Item className={popup.item} onClick={toggle('source')}>
              <Code />
              {route.view === 'source' ? 'Hide' : 'Show'} raw source
            </Menu.Item>
            <Menu.LinkItem className={popup.item} href={downloadUrl(row)} download closeOnClick>
              <Download />
              Download the message
            </Menu.LinkItem>
          </Menu.Popup>
        </Menu.Positioner>
      </Menu.Portal>
    </Menu.Root>
  );
}
