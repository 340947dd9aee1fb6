import { appearance, changeAppearance } from '../platform/appearance/appearance.ts';
import { chooseView, useIsMhView } from '../platform/appearance/view.ts';
import { useObserved } from '../platform/state/observable.ts';
import styles from './settings.module.css';

const CHOICES = [
  { name: 'theme', title: 'Theme', values: { system: 'As the system', light: 'Light', dark: 'Dark' } },
  { name: 'density', title: 'Density', values: { comfortable: 'Comfortable', compact: 'Compact, without snippets' } },
] as const;

export default function AppearanceSettings() {
  const current = useObserved(appearance);
  const isMhView = useIsMhView();
  return (
    <div className={styles.form}>
      <h3>View</h3>
      <p className={styles.about}>
        The MH view is for people who also read their mail in a terminal. It shows message numbers and the folders’ own
        names, in MH’s words. The choice holds on all your devices.
      </p>
      <label className={styles.check}>
        <input type="checkbox" checked={isMhView} onChange={({ target }) => chooseView(target.checked)} />
        MH view
      </label>
      <h3>Appearance</h3>
      <p className={styles.about}>For this device. A change shows at once.</p>
      {CHOICES.map(({ name, title, values }) => (
        <fieldset key={name} className={styles.group}>
          <legend>{title}</legend>
          <div className={styles.row}>
            {Object.entries(values).map(([value, label]) => (
              <label key={value} className={styles.check}>
                <input
                  type="radio"
                  name={name}
                  checked={current[name] === value}
                  onChange={() => changeAppearance({ [name]: value })}
                />
                {label}
              </label>
            ))}
          </div>
        </fieldset>
      ))}
      <label className={styles.check}>
        <input
          type="checkbox"
          checked={current.hasLetterKeys}
          onChange={({ target }) => changeAppearance({ hasLetterKeys: target.checked })}
        />
        Single keys act on mail (? lists them)
      </label>
    </div>
  );
}
