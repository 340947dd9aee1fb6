import type { Recipient } from '@mailhouse/core/posting/posted-header';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import type { Verdict } from '@mailhouse/transport/smtp/session';

const HEADINGS = { local: 'Local', uucp: 'UUCP', network: 'Network' };

/** In the order in which nmh posts and lists them. */
export function recipientGroups(recipients: readonly Recipient[]): { heading: string; members: Recipient[] }[] {
  return Object.entries(HEADINGS).flatMap(([kind, title]) => {
    const members = recipients.filter(({ parsed }) => parsed.kind === kind);
    return members.length > 0 ? { heading: `  -- ${title} Recipients --`, members } : [];
  });
}

export function recipientLine({ parsed, address, copy }: Recipient, marksBlind: boolean, verdict?: Verdict): string {
  const name = parsed.kind === 'network' ? `${parsed.mailbox} at ${parsed.host}` : address;
  const outcome = verdict ? `: ${verdict.status === 'accepted' ? 'address ok' : `loses; ${refusal(verdict)}`}` : '';
  return disarmControls(`  ${name}${marksBlind && copy === 'blind' ? '[BCC]' : ''}${outcome}`);
}

function refusal({ status, reply }: Verdict): string {
  const label = status !== 'permanent' ? 'NO' : /^50/.test(reply) ? 'PARM' : 'USER';
  return `[${label}] ${reply.replaceAll('\n', ' ')}`;
}
