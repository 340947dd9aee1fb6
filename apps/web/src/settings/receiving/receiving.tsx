import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { api, asSentence } from '../../platform/api/api.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { longDate } from '../../platform/text/dates.ts';
import { deliveryNotices } from '../../replica/news.ts';
import { reportFailure, SettingsGroup } from '../settings-group.tsx';
import { Fetching } from './fetching.tsx';
import { PushSwitch } from './push-switch.tsx';

function Problems() {
  const notices = useObserved(deliveryNotices);
  if (notices.length === 0) return null;
  return (
    <SettingsGroup title="Problems" about="A message that a rule fails on goes to the inbox, unless a folder has it.">
      {notices.map(({ id, text, count, at }) => {
        const dismiss = (
          <Button look="link" onClick={() => api.delivery.dismiss.mutate({ ids: [id] }).catch(reportFailure)}>
            Dismiss
          </Button>
        );
        return (
          <Callout key={id} tone="warning" actions={dismiss}>
            <p>{asSentence(text)}</p>
            <small>{count > 1 ? `${count} times, last on ${longDate(at / 1000)}` : longDate(at / 1000)}</small>
          </Callout>
        );
      })}
    </SettingsGroup>
  );
}

export default function Receiving() {
  return (
    <>
      <Problems />
      <PushSwitch />
      <Fetching />
    </>
  );
}
