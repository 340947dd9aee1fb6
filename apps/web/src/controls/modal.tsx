import { Dialog } from '@base-ui/react/dialog';
import type { ReactNode } from 'react';
import { Button } from './button.tsx';
import popup from './popup.module.css';
import { useLayer } from './use-layer.ts';

interface Props {
  title: string;
  close(): void;
  closeLabel?: string;
  /** Beside the one that closes it. */
  buttons?: ReactNode;
  /** It asks before something that can't be undone. */
  isAlert?: boolean;
  isWide?: boolean;
  children: ReactNode;
}

/** A dialog that is open for as long as it is mounted. */
export function Modal({ title, close, closeLabel = 'Cancel', buttons, isAlert, isWide, children }: Props) {
  useLayer(close);
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={isWide ? popup.wideDialog : popup.dialog} role={isAlert ? 'alertdialog' : 'dialog'}>
          <Dialog.Title>
            <bdi>{title}</bdi>
          </Dialog.Title>
          {children}
          <div className={popup.buttons}>
            <Dialog.Close render={<Button look="outline">{closeLabel}</Button>} />
            {buttons}
          </div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
