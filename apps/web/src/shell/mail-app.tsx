import { CloudOff } from 'lucide-react';
import { useEffect } from 'react';
import { useIsAfterList } from '../controls/after-list.tsx';
import { Button } from '../controls/button.tsx';
import { NoticeStack } from '../controls/notice-stack.tsx';
import { Loading, Placeholder } from '../controls/placeholder.tsx';
import { CommandBarLauncher } from '../mail/command-bar/launcher.tsx';
import { FolderPane } from '../mail/folders/folder-pane.tsx';
import { ListPane } from '../mail/list/list-pane.tsx';
import { Progress } from '../mail/triage/progress.tsx';
import { TriageHost } from '../mail/triage/triage-host.tsx';
import type { Account } from '../platform/api/api.ts';
import { useSelected } from '../platform/state/observable.ts';
import { mailOf } from '../replica/mail.ts';
import { MailContext, useMail } from '../replica/mail-context.ts';
import { AccountBar } from './account-bar.tsx';
import { Detail } from './detail.tsx';
import { InstalledApp } from './install/installed-app.ts';
import { UpdateOffer } from './install/update-offer.tsx';
import styles from './mail-app.module.css';
import { PageTitle } from './page-title.tsx';
import { Panes } from './panes.tsx';

/** Follows neither the mail nor the route: drawing this again draws everything again. */
export function MailApp({ account }: { account: Account }) {
  const mail = mailOf(account.id);
  const hasState = useSelected(mail.replica.snapshot, (snapshot) => snapshot.mail !== undefined);

  return (
    <MailContext value={mail}>
      {hasState ? <PageTitle /> : <title>Mailhouse</title>}
      <Following />
      <InstalledApp />
      <div>
        {hasState ? (
          <>
            <Panes
              folders={
                <>
                  <FolderPane />
                  <AccountBar account={account} />
                </>
              }
              list={
                <ListPane>
                  <UpdateOffer />
                </ListPane>
              }
              detail={<Detail isAdmin={account.isAdmin} />}
            />
            <CommandBarLauncher />
            <TriageHost />
          </>
        ) : (
          <Waiting account={account} />
        )}
        <NoticeStack>
          <Progress />
        </NoticeStack>
      </div>
    </MailContext>
  );
}

/** The stored list is drawn before the page turns to the server. */
function Following() {
  const mail = useMail();
  const hasList = useIsAfterList();
  useEffect(() => (hasList ? mail.follow() : void mail.replica.load()), [mail, hasList]);
  return null;
}

function Waiting({ account }: { account: Account }) {
  const { replica } = useMail();
  const problem = useSelected(replica.snapshot, ({ failure }) => failure?.message);
  return (
    <div className={styles.waiting}>
      {problem === undefined ? (
        <Loading />
      ) : (
        <>
          <Placeholder icon={CloudOff} title="The mailbox can’t be opened">
            <p role="alert">{problem}</p>
            <Button look="outline" onClick={() => replica.wake()}>
              Try again
            </Button>
          </Placeholder>
          <AccountBar account={account} />
        </>
      )}
    </div>
  );
}
