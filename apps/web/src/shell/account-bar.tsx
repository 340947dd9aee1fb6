import { LogOut, Settings } from 'lucide-react';
import { Button, LinkButton } from '../controls/button.tsx';
import { linkTo, type Route } from '../navigation/route.ts';
import { notify } from '../notices/notices.ts';
import { QueueLink } from '../send-queue/queue-notice.tsx';
import { type Account, api, sentenceOf } from '../server/api.ts';
import styles from './account-bar.module.css';

const signOut = () =>
  api.session.signOut.mutate().then(
    () => location.replace('/'),
    (error) => notify({ text: `You are still signed in. ${sentenceOf(error)}`, isProblem: true }),
  );

export function AccountBar({ account, route }: { account: Account; route: Route }) {
  return (
    <footer className={styles.bar}>
      <span title={account.address}>{account.address}</span>
      <QueueLink route={route} />
      <LinkButton icon={Settings} label="Settings" {...linkTo({ folder: route.folder, view: 'settings' })} />
      <Button icon={LogOut} label="Sign out" onClick={signOut} />
    </footer>
  );
}
