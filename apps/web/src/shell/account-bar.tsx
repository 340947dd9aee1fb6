import { LogOut } from 'lucide-react';
import { Button } from '../controls/button.tsx';
import { notify } from '../notices/notices.ts';
import { type Account, api, sentenceOf } from '../server/api.ts';
import styles from './account-bar.module.css';

const signOut = () =>
  api.session.signOut.mutate().then(
    () => location.replace('/'),
    (error) => notify({ text: `You are still signed in. ${sentenceOf(error)}`, isProblem: true }),
  );

export function AccountBar({ account }: { account: Account }) {
  return (
    <footer className={styles.bar}>
      <span title={account.address}>{account.address}</span>
      <Button icon={LogOut} label="Sign out" onClick={signOut} />
    </footer>
  );
}
