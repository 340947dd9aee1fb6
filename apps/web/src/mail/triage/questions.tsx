import { useMemo, useState } from 'react';
import { KeyMap } from '../../controls/actions/key-map.tsx';
import { Button } from '../../controls/button.tsx';
import { Modal } from '../../controls/modal.tsx';
import { TimeDialog } from '../../controls/time-dialog.tsx';
import { useWords } from '../../platform/appearance/view.ts';
import { navigate } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { FolderPicker } from '../folders/folder-picker.tsx';
import { LabelQuestion } from './label-question.tsx';
import { question, type Triage } from './triage.ts';

interface Props {
  triage: Triage;
}

const close = () => question.set(undefined);

function answer<T>(act: (value: T) => void) {
  return (value: T) => {
    close();
    act(value);
  };
}

export default function Questions() {
  const asked = useObserved(question);
  switch (asked?.about) {
    case 'keys':
      return <KeyMap close={close} />;
    case 'folder':
      return (
        <Modal title="Go to" close={close}>
          <FolderPicker pick={answer((folder) => navigate({ folder }))} />
        </Modal>
      );
    case 'refile':
      return <Refile triage={asked.triage} />;
    case 'link':
      return <Link triage={asked.triage} />;
    case 'tag':
      return <LabelQuestion triage={asked.triage} close={close} />;
    case 'snooze':
      return <TimeDialog title="Snooze until" verb="Snooze" choose={(at) => asked.triage.snooze(at)} close={close} />;
    case 'remove':
      return <Remove triage={asked.triage} />;
    default:
      return null;
  }
}

function useOnlyFolder(triage: Triage): string | undefined {
  return useMemo(() => {
    const [only, other] = new Set(triage.targets.map(({ folder }) => folder));
    return other === undefined ? only : undefined;
  }, [triage]);
}

function Refile({ triage }: Props) {
  const say = useWords();
  return (
    <Modal title={say('Move to', 'Refile to')} close={close}>
      <FolderPicker except={useOnlyFolder(triage)} mayBeNew pick={answer((to) => triage.refile(to))} />
    </Modal>
  );
}

function Link({ triage }: Props) {
  const say = useWords();
  const layout = useLayout();
  const [folders, setFolders] = useState<string[]>([]);
  const toggle = (name: string) =>
    setFolders(folders.includes(name) ? folders.filter((other) => other !== name) : [...folders, name]);
  const titles = folders.map((name) => folderTitle(layout, name)).join(', ');
  const button = (
    <Button look="primary" disabled={folders.length === 0} onClick={answer(() => triage.link(folders))}>
      {say('Copy', 'Link')}
    </Button>
  );
  return (
    <Modal title={say('Copy to folders', 'Link into folders')} close={close} buttons={button}>
      <FolderPicker except={useOnlyFolder(triage)} mayBeNew ticked={folders} pick={toggle} />
      <p>It stays where it is{folders.length > 0 ? `, and also shows in ${titles}` : ' as well'}.</p>
    </Modal>
  );
}

function Remove({ triage }: Props) {
  const { length } = useMemo(() => triage.targets, [triage]);
  const button = (
    <Button look="primary" onClick={answer(() => triage.remove())}>
      Delete
    </Button>
  );
  const title = `Delete ${length === 1 ? 'this message' : counted(length, 'message')} for good?`;
  return (
    <Modal title={title} isAlert close={close} buttons={button}>
      <p>This app can’t bring back what leaves the trash.</p>
    </Modal>
  );
}
