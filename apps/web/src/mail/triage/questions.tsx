import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { Check, Minus, Plus, Tag as TagIcon } from 'lucide-react';
import { useMemo, useState } from 'react';
import { KeyMap } from '../../controls/actions/key-map.tsx';
import { Button } from '../../controls/button.tsx';
import { Modal } from '../../controls/modal.tsx';
import { Picker } from '../../controls/picker.tsx';
import { TimeDialog } from '../../controls/time-dialog.tsx';
import { navigate } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';
import { FolderPicker } from '../folders/folder-picker.tsx';
import { isTag, Tag } from './tags.tsx';
import { question, type Triage } from './triage.ts';

interface Props {
  state: MailState;
  triage: Triage;
}

const close = () => question.set(undefined);

function answer<T>(act: (value: T) => void) {
  return (value: T) => {
    close();
    act(value);
  };
}

export default function Questions({ state }: { state: MailState }) {
  const asked = useObserved(question);
  switch (asked?.about) {
    case 'keys':
      return <KeyMap close={close} />;
    case 'folder':
      return (
        <Modal title="Go to" close={close}>
          <FolderPicker state={state} pick={answer((folder) => navigate({ folder }))} />
        </Modal>
      );
    case 'refile':
      return <Refile state={state} triage={asked.triage} />;
    case 'link':
      return <Link state={state} triage={asked.triage} />;
    case 'tag':
      return <Tags state={state} triage={asked.triage} />;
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

function Refile({ state, triage }: Props) {
  return (
    <Modal title="Refile to" close={close}>
      <FolderPicker state={state} except={useOnlyFolder(triage)} mayBeNew pick={answer((to) => triage.refile(to))} />
    </Modal>
  );
}

function Link({ state, triage }: Props) {
  const [folders, setFolders] = useState<string[]>([]);
  const toggle = (name: string) =>
    setFolders(folders.includes(name) ? folders.filter((other) => other !== name) : [...folders, name]);
  const button = (
    <Button look="primary" disabled={folders.length === 0} onClick={answer(() => triage.link(folders))}>
      Link
    </Button>
  );
  return (
    <Modal title="Link into folders" close={close} buttons={button}>
      <FolderPicker state={state} except={useOnlyFolder(triage)} mayBeNew ticked={folders} pick={toggle} />
      <p>It stays where it is{folders.length > 0 ? `, and also shows in ${folders.join(', ')}` : ' as well'}.</p>
    </Modal>
  );
}

function Tags({ state: { layout, listings }, triage }: Props) {
  const targets = useMemo(() => triage.targets, [triage]);
  const counts = useMemo(() => {
    const counts = new Map<string, number>();
    for (const { sequences } of targets) for (const name of sequences) counts.set(name, (counts.get(name) ?? 0) + 1);
    return counts;
  }, [targets]);
  const used = [...listings.values()].flatMap(({ rows }) => [...rows.values()].flatMap((row) => row.sequences));
  const mayBe = (name: string) => isTag(layout, name) && isSequenceName(name) && name.length <= 256;
  const isOnAll = (name: string) => counts.get(name) === targets.length;
  const rule = 'A tag is an MH sequence: a letter, then letters and digits, and no word that MH keeps for itself.';
  return (
    <Modal title="Put on or take off a tag" close={close}>
      <Picker
        label="Tag"
        placeholder="Find a tag, or name a new one"
        names={[...new Set([...counts.keys(), ...used])].filter(mayBe).sort()}
        faultOf={(name) => (mayBe(name) ? undefined : rule)}
        pick={answer((name) => triage.tag(name, !isOnAll(name)))}
        draw={(name, isNew) => {
          const Icon = isNew ? Plus : isOnAll(name) ? Check : counts.has(name) ? Minus : TagIcon;
          return (
            <>
              <Icon />
              {isNew ? 'New tag ' : isOnAll(name) && 'Take off '}
              <Tag name={name} />
            </>
          );
        }}
      />
    </Modal>
  );
}

function Remove({ triage }: { triage: Triage }) {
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
