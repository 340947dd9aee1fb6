import { Settings } from 'lucide-react';
import { LinkButton } from '../controls/button.tsx';
import { CommandBarButton } from '../mail/command-bar/launcher.tsx';
import { QueueLink } from '../mail/send-queue/queue-notice.tsx';
import type { Account } from '../platform/api/api.ts';
import { linkTo, useListRoute } from '../platform/routes/route.ts';
import { SignOutButton } from '../sign-in/sign-out-button.tsx';
import styles from './account-bar.module.css';

export function AccountBar({ account }: { account: Account }) {
  const route = useListRoute();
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
