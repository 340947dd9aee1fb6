import { AlertDialog } from '@base-ui/react/alert-dialog';
import { Button } from '../controls/button.tsx';
import popup from '../controls/popup.module.css';
import { useLayer } from '../controls/use-layer.ts';
import { counted } from '../platform/text/sizes.ts';

interface Props {
  changes: number;
  drafts: number;
  stay(): void;
  leave(): void;
}

export default function UnsentWarning({ changes, drafts, stay, leave }: Props) {
  useLayer(stay);
  const lost = [changes > 0 && counted(changes, 'change'), drafts > 0 && counted(drafts, 'draft')].filter(Boolean);
  return (
    <AlertDialog.Root open onOpenChange={stay}>
      <AlertDialog.Portal>
        <AlertDialog.Backdrop className={popup.backdrop} />
        <AlertDialog.Popup className={popup.dialog}>
          <AlertDialog.Title>Sign out and lose unsent work?</AlertDialog.Title>
          <AlertDialog.Description>
            Signing out wipes this device, and the server has not yet had {lost.join(' and ')}.
          </AlertDialog.Description>
          <div className={popup.buttons}>
            <AlertDialog.Close render={<Button look="outline">Cancel</Button>} />
            <Button look="primary" onClick={leave}>
              Discard and sign out
            </Button>
          </div>
        </AlertDialog.Popup>
      </AlertDialog.Portal>
    </AlertDialog.Root>
  );
}
