import { lazy, Suspense } from 'react';
import { Page } from '../controls/page.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { useIsMhView } from '../platform/appearance/view.ts';
import { linkTo, navigate, type Route } from '../platform/routes/route.ts';
import styles from './settings.module.css';

const SECTIONS = [
  { name: 'sending', title: 'Sending', View: lazy(() => import('./sending.tsx')) },
  { name: 'receiving', title: 'Receiving', View: lazy(() => import('./receiving/receiving.tsx')) },
  { name: 'rules', title: 'Rules', View: lazy(() => import('./rules/rules.tsx')) },
  { name: 'folders', title: 'Folders', View: lazy(() => import('./folders.tsx')) },
  { name: 'offline', title: 'Offline', View: lazy(() => import('./offline.tsx')) },
  { name: 'transfer', title: 'Import and export', View: lazy(() => import('./transfer/transfer.tsx')) },
  { name: 'appearance', title: 'Appearance', View: lazy(() => import('./appearance.tsx')) },
  { name: 'aliases', title: 'Address book', View: lazy(() => import('./address-book.tsx')) },
  { name: 'forms', title: 'Form studio', View: lazy(() => import('./studio/studio.tsx')) },
  { name: 'profile', title: 'MH profile', View: lazy(() => import('./profile.tsx')) },
  { name: 'account', title: 'Account', View: lazy(() => import('./account/account.tsx')) },
  { name: 'admin', title: 'Admin', View: lazy(() => import('./admin/admin.tsx')) },
] as const;

/** The everyday view has these behind one link, "Advanced". */
const ADVANCED = ['forms', 'profile'];

const reveal = (link: HTMLElement | null) => void link?.scrollIntoView({ block: 'nearest', inline: 'center' });

export function Settings({ route, isAdmin }: { route: Route; isAdmin: boolean }) {
  const sections = SECTIONS.filter(({ name }) => isAdmin || name !== 'admin');
  const current = sections.find(({ name }) => name === route.section) ?? SECTIONS[0];
  const link = (name: string, title: string, isCurrent = name === current.name) => (
    <a
      key={title}
      ref={isCurrent ? reveal : undefined}
      aria-current={isCurrent ? 'page' : undefined}
      {...linkTo({ ...route, section: name }, (to) => navigate(to, { replace: true }))}
    >
      {title}
    </a>
  );
  const isMhView = useIsMhView();
  const advanced = sections.filter(({ name }) => !isMhView && ADVANCED.includes(name));
  const isAdvanced = advanced.includes(current);
  const navigation = (
    <>
      <nav className={styles.sections} aria-label="Settings">
        {sections.map((section) => !advanced.includes(section) && link(section.name, section.title))}
        {advanced[0] && link(advanced[0].name, 'Advanced', isAdvanced)}
      </nav>
      {isAdvanced && (
        <nav className={styles.sections} aria-label="Advanced">
          {advanced.map(({ name, title }) => link(name, title))}
        </nav>
      )}
    </>
  );
  return (
    <Page title="Settings" route={route} navigation={navigation}>
      <Suspense fallback={<Loading />}>
        <current.View />
      </Suspense>
    </Page>
  );
}
