import { lazy, Suspense } from 'react';
import { Page } from '../controls/page.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { linkTo, navigate, type Route } from '../platform/routes/route.ts';
import styles from './settings.module.css';

const SECTIONS = [
  { name: 'sending', title: 'Sending', View: lazy(() => import('./sending.tsx')) },
  { name: 'receiving', title: 'Receiving', View: lazy(() => import('./receiving/receiving.tsx')) },
  { name: 'rules', title: 'Rules', View: lazy(() => import('./rules/rules.tsx')) },
  { name: 'offline', title: 'Offline', View: lazy(() => import('./offline.tsx')) },
  { name: 'transfer', title: 'Import and export', View: lazy(() => import('./transfer/transfer.tsx')) },
  { name: 'appearance', title: 'Appearance', View: lazy(() => import('./appearance.tsx')) },
  { name: 'aliases', title: 'Address book', View: lazy(() => import('./address-book.tsx')) },
  { name: 'forms', title: 'Form studio', View: lazy(() => import('./studio/studio.tsx')) },
  { name: 'profile', title: 'MH profile', View: lazy(() => import('./profile.tsx')) },
  { name: 'account', title: 'Account', View: lazy(() => import('./account/account.tsx')) },
  { name: 'admin', title: 'Admin', View: lazy(() => import('./admin/admin.tsx')) },
] as const;

const reveal = (link: HTMLElement | null) => void link?.scrollIntoView({ block: 'nearest', inline: 'center' });

export function Settings({ route, isAdmin }: { route: Route; isAdmin: boolean }) {
  const sections = SECTIONS.filter(({ name }) => isAdmin || name !== 'admin');
  const current = sections.find(({ name }) => name === route.section) ?? SECTIONS[0];
  const navigation = (
    <nav className={styles.sections} aria-label="Settings">
      {sections.map(({ name, title }) => (
        <a
          key={name}
          ref={name === current.name ? reveal : undefined}
          aria-current={name === current.name ? 'page' : undefined}
          {...linkTo({ ...route, section: name }, (to) => navigate(to, { replace: true }))}
        >
          {title}
        </a>
      ))}
    </nav>
  );
  return (
    <Page title="Settings" route={route} navigation={navigation}>
      <Suspense fallback={<Loading />}>
        <current.View />
      </Suspense>
    </Page>
  );
}
