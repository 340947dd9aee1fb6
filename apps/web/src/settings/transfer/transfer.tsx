import { Download, FileUp, FolderUp } from 'lucide-react';
import { type ChangeEvent, useRef, useState } from 'react';
import { Button, LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { asSentence } from '../../platform/api/api.ts';
import { useWords } from '../../platform/appearance/view.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { folderMeant } from '../../platform/text/meant-names.ts';
import { counted } from '../../platform/text/sizes.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { FolderChoice, FolderField } from '../folder-field.tsx';
import styles from '../settings.module.css';
import { SettingsGroup } from '../settings-group.tsx';
import { type ImportRun, importRun, startImport } from './import-run.ts';
import own from './transfer.module.css';

const SHOWN_PROBLEMS = 10;

function Outcome({ folder, result, problem }: ImportRun) {
  if (!result) return <Callout tone="error">{asSentence(problem ?? '')}</Callout>;
  const { added, duplicates, deleted, problems } = result;
  return (
    <>
      <Callout tone="info">
        Added {counted(added, 'message')} to {folder}.{duplicates > 0 && ` It had ${duplicates} already.`}
        {deleted > 0 && ` Left out ${deleted} that had been deleted.`}
      </Callout>
      {problems.length > 0 && (
        <Callout tone="warning">
          {problems.slice(0, SHOWN_PROBLEMS).map((text) => (
            <p key={text}>{text}</p>
          ))}
          {problems.length > SHOWN_PROBLEMS && <p>And {problems.length - SHOWN_PROBLEMS} more.</p>}
        </Callout>
      )}
    </>
  );
}

function Import() {
  const run = useObserved(importRun);
  const mail = useMail();
  const [typed, setTyped] = useState(run ? folderTitle(mail.state.layout, run.folder) : 'imported');
  const [files, directory] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const folder = folderMeant(mail.state, typed);
  const isRunning = run !== undefined && !run.result && !run.problem;
  const chosen = ({ target }: ChangeEvent<HTMLInputElement>) => {
    if (target.files?.length) startImport([...target.files], folder);
    target.value = '';
  };
  return (
    <SettingsGroup
      title="Import"
      about="From mbox, MMDF or .eml files, or a directory such as a Maildir. What the folder has already is left out."
    >
      <FolderField
        label="Into the folder"
        value={typed}
        disabled={isRunning}
        onChange={({ target }) => setTyped(target.value)}
      />
      <input ref={files} type="file" hidden multiple onChange={chosen} />
      <input ref={directory} type="file" hidden onChange={chosen} {...{ webkitdirectory: '' }} />
      {isRunning ? (
        <>
          <label className={styles.field}>
            {run.isUploading ? 'Uploading…' : `Importing… ${counted(run.added ?? 0, 'message')} so far`}
            <progress className={own.progress} value={run.share ?? 0} />
          </label>
          <div className={styles.buttons}>
            <Button look="outline" onClick={run.stop}>
              Stop
            </Button>
          </div>
        </>
      ) : (
        <div className={styles.buttons}>
          <Button look="outline" icon={FileUp} disabled={!folder} onClick={() => files.current?.click()}>
            Choose files
          </Button>
          <Button look="outline" icon={FolderUp} disabled={!folder} onClick={() => directory.current?.click()}>
            Choose a directory
          </Button>
        </div>
      )}
      {run && !isRunning && <Outcome {...run} />}
    </SettingsGroup>
  );
}

export default function Transfer() {
  const inbox = useObserved(useMail().replica.snapshot).mail?.layout.inbox ?? 'inbox';
  const [folder, setFolder] = useState(inbox);
  const say = useWords();
  return (
    <>
      <Import />
      <SettingsGroup
        title="Export"
        about={`An mbox opens in most mail programs. The tar archive ${say('holds all your folders', 'is your whole MH tree')}.`}
      >
        <FolderChoice label="Folder to export" value={folder} onChange={({ target }) => setFolder(target.value)} />
        <div className={styles.buttons}>
          <LinkButton
            look="outline"
            icon={Download}
            download
            href={`/api/export/mbox?${new URLSearchParams({ folder })}`}
          >
            This folder as mbox
          </LinkButton>
          <LinkButton look="outline" icon={Download} download href="/api/export/tar">
            All mail as tar
          </LinkButton>
        </div>
      </SettingsGroup>
    </>
  );
}
