import { useEffect, useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { flatten, folderTree } from '../mail/folders/folder-tree.ts';
import { useIsMhView } from '../platform/appearance/view.ts';
import { askToPersist } from '../platform/device/persistence.ts';
import { useObserved } from '../platform/state/observable.ts';
import { byteSize, counted } from '../platform/text/sizes.ts';
import { folderTitle } from '../platform/text/titles.ts';
import { useMail } from '../replica/mail-context.ts';
import { KEPT_ROWS } from '../replica/stored/offline-settings.ts';
import styles from './settings.module.css';
import { Field, SettingsForm } from './settings-form.tsx';

const MB = 1e6;

/** A sentence on the space used, which follows the fetching. */
function useSpaceUsed(): string {
  const { stored } = useMail();
  const [sentence, setSentence] = useState('Counting…');
  useEffect(() => {
    const count = async () => {
      const holdings = (await stored.store?.holdings()) ?? [];
      const bytes = holdings.reduce((sum, holding) => sum + holding.bytes, 0);
      const rows = counted(stored.rows().length, 'list row');
      return `This device has ${rows}, and the text of ${counted(holdings.length, 'message')} in ${byteSize(bytes)}.`;
    };
    const show = () => void count().then(setSentence, () => setSentence('This browser refuses storage.'));
    show();
    const timer = setInterval(show, 1000);
    return () => clearInterval(timer);
  }, [stored]);
  return sentence;
}

export default function Offline() {
  const { stored, replica } = useMail();
  const { mail: state } = useObserved(replica.snapshot);
  useIsMhView();
  const used = useSpaceUsed();
  const { budgetBytes, wholeFolders } = stored.settings;
  if (!stored.store) {
    return (
      <Callout tone="info">
        No mail is kept on this device. To change that, sign in again with “Keep mail on this device”.
      </Callout>
    );
  }

  const save = async (form: FormData) => {
    const folders = form.getAll('whole').map(String);
    stored.changeSettings({ budgetBytes: Number(form.get('budget')) * MB, wholeFolders: folders });
    askToPersist();
  };
  const handleLinks = navigator.registerProtocolHandler && (
    <Button look="outline" onClick={() => navigator.registerProtocolHandler('mailto', '/?compose=new&mailto=%s')}>
      Open mailto: links here
    </Button>
  );
  const about = `It keeps the newest ${KEPT_ROWS.toLocaleString()} rows of each folder, and recent, flagged and opened mail.`;
  return (
    <SettingsForm title="Mail on this device" about={about} save={save} actions={handleLinks}>
      {!('serviceWorker' in navigator) && (
        <Callout tone="warning">This address is not HTTPS, so the app can’t be installed or start offline.</Callout>
      )}
      <p>{used}</p>
      <Field
        label="Space for messages, in MB"
        name="budget"
        type="number"
        min={0}
        max={1e6}
        required
        defaultValue={budgetBytes / MB}
      />
      <fieldset className={styles.folders}>
        <legend>Keep whole, with attachments</legend>
        {state &&
          flatten(folderTree(state)).map(({ name }) => (
            <label key={name} className={styles.check}>
              <input type="checkbox" name="whole" value={name} defaultChecked={wholeFolders.includes(name)} />
              <bdi>{folderTitle(state.layout, name)}</bdi>
            </label>
          ))}
      </fieldset>
    </SettingsForm>
  );
}
