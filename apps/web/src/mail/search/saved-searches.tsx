import { Search } from 'lucide-react';
import { useEffect } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { linkTo, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useIsOnline } from '../../replica/use-mail-state.ts';
import styles from '../folders/folder-pane.module.css';

export function SavedSearches({ route, open }: { route: Route; open(route: Route): void }) {
  const { preferences } = useMail();
  const isOnline = useIsOnline();
  useEffect(() => {
    // The list pane tells of a server that can't be reached.
    if (isOnline || !preferences.get()) preferences.load().catch(() => {});
  }, [preferences, isOnline]);

  const searches = useObserved(preferences)?.savedSearches ?? [];
  useActions(
    searches.map(({ name, query }) => ({
      id: `search:${name}`,
      title: `Search: ${name}`,
      run: () => open({ search: query }),
    })),
  );
  if (searches.length === 0) return null;
  return (
    <ul className={styles.searches} aria-label="Saved searches">
      {searches.map(({ name, query }) => (
        <li key={name} className={styles.folder}>
          <a
            {...linkTo({ search: query }, open)}
            title={query}
            aria-current={query === route.search?.trim() ? 'page' : undefined}
          >
            <Search />
            <bdi>{name}</bdi>
          </a>
        </li>
      ))}
    </ul>
  );
}
