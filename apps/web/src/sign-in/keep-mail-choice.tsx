import { changeDevice, readDevice } from '../platform/device/device.ts';
import styles from './keep-mail-choice.module.css';

/** It takes effect at once, so it holds for every way of signing in. */
export function KeepMailChoice() {
  return (
    <label className={styles.choice}>
      <input
        type="checkbox"
        defaultChecked={readDevice().keepsMail}
        onChange={(event) => changeDevice({ keepsMail: event.currentTarget.checked })}
      />
      Keep mail on this device
    </label>
  );
}
