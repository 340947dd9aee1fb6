import { Image, ImageOff } from 'lucide-react';
import { useEffect } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { Observable, useObserved } from '../../platform/state/observable.ts';

const trusted = new Observable<readonly string[]>([]);

/** Going through a pile of newsletters asks once. */
const FRESH_MS = 30_000;
let refreshedAt = 0;

async function refresh(): Promise<void> {
  trusted.set(await api.preferences.imageSenders.query());
  refreshedAt = Date.now();
}

/** Whether this sender's remote images load unasked. Another device may have changed that, so it asks again. */
export function useIsTrusted(sender: string | undefined): boolean {
  useEffect(() => {
    // With no network there are no images to load either.
    if (sender && Date.now() - refreshedAt > FRESH_MS) refresh().catch(() => {});
  }, [sender]);
  return useObserved(trusted).includes(sender?.toLowerCase() ?? '');
}

interface Props {
  sender: string | undefined;
  isTrusted: boolean;
  isShown: boolean;
  setShown(isShown: boolean): void;
}

export function RemoteImages({ sender, isTrusted, isShown, setShown }: Props) {
  const remember = (address: string) => {
    if (isTrusted) setShown(false);
    api.preferences.setImageSender
      .mutate({ address, isTrusted: !isTrusted })
      .then(refresh)
      .catch((error) => notify({ text: sentenceOf(error), isProblem: true }));
  };
  const actions = (
    <>
      {!isShown && (
        <Button look="link" onClick={() => setShown(true)}>
          Show images
        </Button>
      )}
      {sender && (
        <Button look="link" onClick={() => remember(sender)}>
          {isTrusted ? 'Block them again' : 'Always for this sender'}
        </Button>
      )}
    </>
  );
  return (
    <Callout tone="info" icon={isShown ? Image : ImageOff} actions={actions}>
      {isTrusted
        ? 'Remote images from this sender always show.'
        : isShown
          ? 'Remote images show this once.'
          : 'Remote images are blocked: they can tell the sender that you read this.'}
    </Callout>
  );
}
