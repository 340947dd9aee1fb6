import { useEffect, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { Check, SettingsGroup } from '../settings-group.tsx';

const UNSUPPORTED = 'This browser has no push here. It needs HTTPS, and on an iPhone the app on the Home Screen.';
const BLOCKED = 'The browser blocks notifications from this site. Allow them in its settings for the site.';

/** Gives what is in the way, if anything is. */
async function subscribe(publicKey: string): Promise<string | undefined> {
  if ((await Notification.requestPermission()) !== 'granted') return BLOCKED;
  const { pushManager } = await navigator.serviceWorker.ready;
  let made: PushSubscriptionJSON;
  try {
    // One that was made with another key would be in the way.
    await (await pushManager.getSubscription())?.unsubscribe();
    made = (await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: publicKey })).toJSON();
  } catch (error) {
    return `The browser could not subscribe: ${error instanceof Error ? error.message : error}`;
  }
  const { endpoint = '', keys: { p256dh = '', auth = '' } = {} } = made;
  await api.push.set.mutate({ subscription: { endpoint, keys: { p256dh, auth } } });
  return undefined;
}

export function PushSwitch() {
  const [state, setState] = useState<{ publicKey: string; isOn: boolean }>();
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  useEffect(() => {
    api.push.get.query().then(setState, (error) => setProblem(sentenceOf(error)));
  }, []);
  const isSupported = 'PushManager' in window && 'serviceWorker' in navigator;

  const toggle = async () => {
    if (!state) return;
    setBusy(true);
    setState({ ...state, isOn: !state.isOn });
    const change = state.isOn
      ? api.push.set.mutate({ subscription: null }).then(() => undefined)
      : subscribe(state.publicKey);
    const obstacle = await change.catch(sentenceOf);
    if (obstacle) setState(state);
    setProblem(obstacle);
    setBusy(false);
  };
  return (
    <SettingsGroup title="Notifications" about="You are told of mail that reaches the inbox, or that a rule picks out.">
      <Check
        label="Notify this device when the app is closed"
        checked={state?.isOn ?? false}
        disabled={!state || !isSupported || isBusy}
        onChange={toggle}
      />
      {!isSupported && <Callout tone="info">{UNSUPPORTED}</Callout>}
      {problem && <Callout tone="error">{problem}</Callout>}
    </SettingsGroup>
  );
}
