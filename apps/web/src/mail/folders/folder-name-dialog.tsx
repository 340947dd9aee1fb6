import { Dialog } from '@base-ui/react/dialog';
import { folderNameFault, isWithin, renamingFault } from '@mailhouse/core/sync/folder-name';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { type FormEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import popup from '../../controls/popup.module.css';
import { asSentence } from '../../platform/api/api.ts';

interface Props {
  state: MailState;
  /** The folder whose name is to change. Without one, the name is for a new folder. */
  renamed?: string;
  choose(name: string): void;
  close(): void;
}

export function FolderNameDialog({ state, renamed, choose, close }: Props) {
  const [problem, setProblem] = useState<string>();
  const faultOf = (name: string) => {
    if (state.folders.has(name)) return `There is a folder ${name} already`;
    if (renamed && isWithin(name, renamed)) return 'A folder can’t be moved into itself';
    return folderNameFault(name) ?? (renamed && renamingFault(renamed, name, state.folders.keys()));
  };
  const onSubmit = (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    const name = String(new FormData(event.currentTarget).get('name')).trim().replace(/^\+/, '');
    if (name === renamed) return close();
    const fault = faultOf(name);
    if (fault) return setProblem(asSentence(fault));
    close();
    choose(name);
  };
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={popup.dialog}>
          <Dialog.Title>{renamed ? 'Rename the folder' : 'New folder'}</Dialog.Title>
          <Dialog.Description>A slash puts it inside another, as in work/invoices.</Dialog.Description>
          <form className={popup.form} onSubmit={onSubmit}>
            <input
              className={pane.input}
              name="name"
              aria-label="Folder name"
              defaultValue={renamed}
              maxLength={1024}
              autoComplete="off"
              autoCapitalize="none"
              required
            />
            {problem && <Callout tone="error">{problem}</Callout>}
            <div className={popup.buttons}>
              <Dialog.Close render={<Button look="outline">Cancel</Button>} />
              <Button type="submit" look="primary">
                {renamed ? 'Rename' : 'Create'}
              </Button>
            </div>
          </form>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
