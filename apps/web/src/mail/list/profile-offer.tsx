import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { useMail } from '../../replica/mail-context.ts';

const DECLINED = 'mailhouse.1.declined-profile-lines';

/** Storage may be refused, and then the offer merely comes back at the next visit. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** Offers to write what the web assumes into the profile. */
export function ProfileOffer({ lines }: { lines: string[] }) {
  const mail = useMail();
  const text = lines.join('\n');
  const [declined, setDeclined] = useState(() => withStorage((storage) => storage.getItem(DECLINED)));
  if (lines.length === 0 || declined === text) return null;

  const accept = () => mail.completeProfile().catch((error) => notify({ text: sentenceOf(error), isProblem: true }));
  const decline = () => {
    withStorage((storage) => storage.setItem(DECLINED, text));
    setDeclined(text);
  };
  const actions = (
    <>
      <Button onClick={decline}>No thanks</Button>
      <Button look="link" onClick={accept}>
        Add
      </Button>
    </>
  );
  return (
    <Callout tone="info" actions={actions}>
      Add to your MH profile, so that the terminal agrees with this app?<pre>{text}</pre>
    </Callout>
  );
}
