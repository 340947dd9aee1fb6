import type { Layout } from '@mailhouse/core/sync/feed';
import type { CSSProperties } from 'react';
import { useWords } from '../../platform/appearance/view.ts';
import { labelTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import styles from './tags.module.css';

const HUES = 9;
/** Chosen so that todo, work, urgent, later, home, waiting, family and done all differ in colour. */
const FACTOR = 163;

/** Any sequence that the app does not show in a way of its own. */
export const isTag = ({ unseen }: Layout, name: string) => name !== 'flagged' && !unseen.includes(name);

/** The colour follows from the name, so it is the same on every device. */
export function Tag({ name }: { name: string }) {
  const say = useWords();
  const title = labelTitle(name);
  const hue = [...title].reduce((sum, letter) => (sum * FACTOR + letter.charCodeAt(0)) % 65_521, 0) % HUES;
  const style: CSSProperties & { '--hue': number } = { '--hue': 25 + (hue * 360) / HUES };
  return (
    <bdi className={styles.tag} style={style} title={say(title, title === name ? name : `${title} (${name})`)}>
      {title}
    </bdi>
  );
}

export function Tags({ sequences }: { sequences: readonly string[] }) {
  const layout = useMail().replica.snapshot.get().mail?.layout;
  const names = sequences.filter((name) => layout && isTag(layout, name));
  if (names.length === 0) return null;
  return (
    <span className={styles.tags}>
      {names.map((name) => (
        <Tag key={name} name={name} />
      ))}
    </span>
  );
}
