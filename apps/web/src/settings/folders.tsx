import { readFolderName } from '@mailhouse/core/names/folder-spelling';
import { everydayName } from '@mailhouse/core/names/typed-names';
import { FREE_ROLES, type FreeRole, folderFor, roleOf, TRASH_DAYS } from '@mailhouse/core/sync/roles';
import { useEffect, useState } from 'react';
import { api } from '../platform/api/api.ts';
import { useWords } from '../platform/appearance/view.ts';
import { useSelected } from '../platform/state/observable.ts';
import { useMail } from '../replica/mail-context.ts';
import { useLayout, useMailState } from '../replica/use-mail-state.ts';
import { SettingsForm } from './settings-form.tsx';
import { Check, Choice, reportFailure, SettingsGroup } from './settings-group.tsx';

const LABELS: Record<FreeRole, string> = {
  sent: 'Sent mail',
  archive: 'Archived mail',
  snoozed: 'Snoozed mail',
  junk: 'Junk',
  trash: 'Deleted mail',
};

export default function FolderSettings() {
  return (
    <>
      <Emptying />
      <Roles />
    </>
  );
}

function Emptying() {
  const { preferences } = useMail();
  const isOn = useSelected(preferences, (known) => known?.emptiesTrash);
  const [wanted, setWanted] = useState<boolean>();
  useEffect(() => void preferences.load().catch(() => {}), [preferences]);
  const change = async (isOn: boolean) => {
    setWanted(isOn);
    await api.preferences.setEmptiesTrash
      .mutate({ isOn })
      .then(() => preferences.load())
      .catch(reportFailure);
    setWanted(undefined);
  };
  return (
    <SettingsGroup
      title="Trash"
      about={`When you switch this on, what is in the trash already gets the full ${TRASH_DAYS} days.`}
    >
      <Check
        label={`Delete messages for good after ${TRASH_DAYS} days in the trash`}
        checked={wanted ?? isOn ?? false}
        disabled={isOn === undefined}
        onChange={({ target }) => change(target.checked)}
      />
    </SettingsGroup>
  );
}

function Roles() {
  const mail = useMail();
  const say = useWords();
  const layout = useLayout();
  const folders = useMailState((state) => state.folders);
  const free = [...folders.keys()].filter((name) => !roleOf(layout, name)).sort((a, b) => a.localeCompare(b));
  // Only what was picked here is sent, so a page that has been open for long undoes nothing that was done elsewhere.
  const [picked, setPicked] = useState<Partial<Record<FreeRole, string>>>({});
  const save = async () => {
    for (const role of FREE_ROLES) {
      const folder = picked[role];
      if (folder !== undefined) await api.preferences.setFolderRole.mutate({ role, folder });
    }
    mail.replica.wake();
    await mail.preferences.load();
    setPicked({});
  };
  const about = `Choosing another folder moves no mail. Whatever is in the one for deleted mail counts as deleted.${say('', ' The profile names the inbox and the draft folder.')}`;
  return (
    <SettingsForm title="Where mail goes" about={about} save={save}>
      {FREE_ROLES.map((role) => {
        const current = folderFor(layout, role);
        const name = readFolderName(current);
        const title = folders.has(current)
          ? say(`${everydayName(layout, current)} (${name})`, name)
          : `${name} (made when it is needed)`;
        return (
          <Choice
            key={role}
            label={LABELS[role]}
            value={picked[role] ?? current}
            options={[[current, title], ...free.map((other) => [other, readFolderName(other)] as const)]}
            onChange={({ target }) => setPicked({ ...picked, [role]: target.value })}
          />
        );
      })}
    </SettingsForm>
  );
}
