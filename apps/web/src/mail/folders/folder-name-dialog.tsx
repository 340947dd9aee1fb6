import { Dialog } from '@base-ui/react/dialog';
import { folderNameFault, isWithin, renamingFault } from '@mailhouse/core/sync/folder-name';
import { type FormEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import popup from '../../controls/popup.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { asSentence } from '../../platform/api/api.ts';
import { folderMeant } from '../../platform/text/meant-names.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';

interface Props {
  /** The folder whose name is to change. Without one, the name is for a new folder. */
  renamed?: string;
  choose(name: string): void;
  close(): void;
}

export function FolderNameDialog({ renamed, choose, close }: Props) {
  const mail = useMail();
  const titleOf = (name: string) => folderTitle(mail.state.layout, name);
  useLayer(close);
  const [problem, setProblem] = useState<string>();
  const faultOf = (name: string) => {
    const { folders } = mail.state;
    if (name === '') return 'A folder needs a name';
    if (folders.has(name)) return `There is a folder “${titleOf(name)}” already`;
    if (renamed && isWithin(name, renamed)) return 'A folder can’t be moved into itself';
    return folderNameFault(name) ?? (renamed && renamingFault(renamed, name, folders.keys()));
  };
  const onSubmit = (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    const typed = String(new FormData(event.currentTarget).get('name')).trim();
    const name = folderMeant(mail.state, typed, renamed);
    if (renamed && (name === renamed || typed === titleOf(renamed))) return close();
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
              defaultValue={renamed && titleOf(renamed)}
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
