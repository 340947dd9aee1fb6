import { Dialog } from '@base-ui/react/dialog';
import { KeyRound } from 'lucide-react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import popup from '../../controls/popup.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { api, StatusError } from '../../platform/api/api.ts';
import { Observable, useObserved } from '../../platform/state/observable.ts';
import type { Methods } from '../../sign-in/methods.ts';
import { passkeyPrompt, passkeysWorkAt } from '../../sign-in/passkey-prompt.ts';
import { leaveForProvider } from '../../sign-in/sso-trip.ts';
import { needsMore, StepField, StepForm } from '../../sign-in/step-form.tsx';
import { useWork } from '../../sign-in/use-work.ts';
import type { Own } from './own.ts';

interface Question {
  own: Own;
  methods: Methods;
  answer(isConfirmed: boolean): void;
}

const question = new Observable<Question | undefined>(undefined);

/** Makes a sensitive change, and first asks for the credential if the server wants it. Needs a `Confirmation`. */
export async function sensitive<T>(change: () => Promise<T>): Promise<T> {
  try {
    return await change();
  } catch (error) {
    if (!needsMore(error)) throw error;
  }
  const [own, methods] = await Promise.all([api.account.get.query(), api.session.methods.query()]);
  const isConfirmed = await new Promise<boolean>((answer) => question.set({ own, methods, answer }));
  question.set(undefined);
  if (!isConfirmed) throw new StatusError(428, 'Nothing was changed, because you did not confirm that it is you.');
  return change();
}

export function Confirmation() {
  const asked = useObserved(question);
  useLayer(() => asked?.answer(false), asked !== undefined);
  return (
    <Dialog.Root open={asked !== undefined} onOpenChange={() => asked?.answer(false)}>
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={popup.dialog}>
          <Dialog.Title>Confirm that it is you</Dialog.Title>
          <Dialog.Description>You won’t be asked again for ten minutes.</Dialog.Description>
          {asked && <Ways {...asked} />}
          <Dialog.Close render={<Button>Cancel</Button>} />
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

function Ways({ own, methods, answer }: Question) {
  const { run, problem, isBusy } = useWork();
  const { confirm } = api.account;
  const withPasskey = async () => {
    const optionsJSON = await confirm.startPasskey.mutate();
    const signed = await passkeyPrompt(({ startAuthentication }) => startAuthentication({ optionsJSON }));
    await confirm.finishPasskey.mutate({ ...signed, clientExtensionResults: {} });
    answer(true);
  };
  const withProvider = async () => leaveForProvider('confirm', await confirm.startSso.mutate());
  return (
    <>
      {own.hasPassword && (
        <StepForm
          action="Confirm"
          submit={(field) => confirm.password.mutate({ password: field('password') }).then(() => answer(true))}
        >
          <input hidden readOnly autoComplete="username" value={own.address} />
          <StepField label="Current password" name="password" type="password" autoComplete="current-password" />
        </StepForm>
      )}
      {own.passkeys.length > 0 && passkeysWorkAt(methods.passkeyHost) && (
        <Button look="outline" icon={KeyRound} disabled={isBusy} onClick={() => run(withPasskey)}>
          Use a passkey
        </Button>
      )}
      {own.hasSso && methods.provider && (
        <>
          <Button look="outline" disabled={isBusy} onClick={() => run(withProvider)}>
            Continue with {methods.provider}
          </Button>
          <p>That leaves this page. When you are back, make the change again.</p>
        </>
      )}
      {problem && <Callout tone="error">{problem}</Callout>}
    </>
  );
}
