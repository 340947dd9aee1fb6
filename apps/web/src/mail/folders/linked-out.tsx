import { Link2Off } from 'lucide-react';
import styles from './folder-pane.module.css';

/** Names the folders that are missing from the list above it, with the reason. */
export default function LinkedOut({ folders }: { folders: string[] }) {
  return (
    <ul className={styles.searches} aria-label="Folders that are not shown">
      {folders.map((name) => (
        <li key={name} className={styles.absent}>
          <Link2Off />
          <p>
            <bdi>{name}</bdi>
            <small>Not shown: it is a link that leads out of the mail directory.</small>
          </p>
        </li>
      ))}
    </ul>
  );
}
