import { notify } from '../platform/notices/notices.ts';

/** Gives what tells of a refusal or a conflict. The tab that meets one may be hidden, and then tells the others too. */
export function problemTeller(copyId: string): (text: string) => void {
  const channel = new BroadcastChannel(`mailhouse.problems.${copyId}`);
  const show = (text: string) => notify({ text, isProblem: true });
  channel.addEventListener('message', ({ data }) => show(data));
  return (text) => {
    show(text);
    if (document.hidden) channel.postMessage(text);
  };
}
