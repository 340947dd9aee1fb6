import { Dialog } from '@base-ui/react/dialog';
import { type ReactNode, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import popup from '../../controls/popup.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { api } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { sensitive } from '../account/confirmation.tsx';
import { Buttons, Part } from '../account/parts.tsx';
import settings from '../settings.module.css';
import { IssuedLinks } from './invitations.tsx';
import type { IssuedLink, Member } from './overview.ts';

export function MemberAccess({ member, reload }: { member: Member; reload(): Promise<void> }) {
  const { address, isDisabled, isMounted, hasTotp, hasSso, passkeys } = member;
  const { run, problem, isBusy } = useWork();
  const [link, setLink] = useState<IssuedLink>();
  const act = (change: () => Promise<unknown>) => run(() => sensitive(change).then(reload));
  const remove = async (deleteMail: boolean) => {
    const { profile } = await api.admin.remove.mutate({ address, deleteMail });
    notify({ text: `Removed ${address}${profile ? '. The audit log says where the mail is.' : ', with the mail.'}` });
  };
  const ways = [
    hasTotp && 'an authenticator app',
    passkeys > 0 && counted(passkeys, 'passkey'),
    hasSso && 'single sign-on',
  ];
  const about = ways.some(Boolean) && `Uses ${ways.filter(Boolean).join(', ')}.`;

  return (
    <Part title="Access" about={about} problem={problem}>
      <Buttons>
        {!isDisabled && (
          <Question
            verb="Reset"
            address={address}
            option="Remove every credential, device and token now"
            answer={(everything) => act(() => api.admin.reset.mutate({ address, everything }).then(setLink))}
          >
            This makes a link that sets a new password. It lasts a day.
          </Question>
        )}
        <Button
          look="outline"
          disabled={isBusy}
          onClick={() => act(() => api.admin.change.mutate({ address, isDisabled: !isDisabled }))}
        >
          {isDisabled ? 'Enable' : 'Disable'}
        </Button>
        <Question
          verb="Remove"
          address={address}
          option={isMounted ? undefined : 'Delete its mail too, for good'}
          answer={(deleteMail) => act(() => remove(deleteMail))}
        >
          The account, its settings and its send queue go. Its mail stays on the server’s disk.
        </Question>
      </Buttons>
      {link && <IssuedLinks links={[link]} />}
    </Part>
  );
}

interface QuestionProps {
  verb: string;
  address: string;
  option: string | undefined;
  answer(withOption: boolean): void;
  children: ReactNode;
}

/** For what can't be undone. */
function Question({ verb, address, option, answer, children }: QuestionProps) {
  const [isChosen, setChosen] = useState(false);
  const [isOpen, setOpen] = useState(false);
  useLayer(() => setOpen(false), isOpen);
  const change = (opens: boolean) => {
    setOpen(opens);
    if (opens) setChosen(false);
  };
  return (
    <Dialog.Root open={isOpen} onOpenChange={change}>
      <Dialog.Trigger render={<Button look="outline">{verb}…</Button>} />
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={popup.dialog}>
          <Dialog.Title>
            {verb} {address}?
          </Dialog.Title>
          <Dialog.Description>{children}</Dialog.Description>
          {option && (
            <label className={settings.check}>
              <input type="checkbox" checked={isChosen} onChange={(event) => setChosen(event.target.checked)} />
              {option}
            </label>
          )}
          <div className={popup.buttons}>
            <Dialog.Close render={<Button look="outline">Cancel</Button>} />
            <Dialog.Close render={<Button look="primary">{verb}</Button>} onClick={() => answer(isChosen)} />
          </div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
