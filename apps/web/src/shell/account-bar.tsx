import { Settings } from 'lucide-react';
import { SignOutButton } from '../accounts/sign-out-button.tsx';
import { CommandBarButton } from '../command-bar/launcher.tsx';
import { LinkButton } from '../controls/button.tsx';
import { linkTo, type Route } from '../navigation/route.ts';
import { QueueLink } from '../send-queue/queue-notice.tsx';
import type { Account } from '../server/api.ts';
import styles from './account-bar.module.css';

export function AccountBar({ account, route }: { account: Account; route: Route }) {
  return (
    <footer className={styles.bar}>
      <span title={account.address}>{account.address}</span>
      <QueueLink route={route} />
      <CommandBarButton />
      <LinkButton icon={Settings} label="Settings" {...linkTo({ folder: route.folder, view: 'settings' })} />
      <SignOutButton accountId={account.id} />
    </footer>
  );
}
