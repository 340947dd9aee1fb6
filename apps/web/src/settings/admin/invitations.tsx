import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import { api } from '../../platform/api/api.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { sensitive } from '../account/confirmation.tsx';
import { Copyable, Item, Items, Part, when } from '../account/parts.tsx';
import settings from '../settings.module.css';
import { SettingsForm } from '../settings-form.tsx';
import styles from './admin.module.css';
import { readInvitees } from './invitees.ts';
import type { IssuedLink, Overview } from './overview.ts';

/** Links that fared alike share a box, so that twenty can be copied at once. */
export function IssuedLinks({ links }: { links: IssuedLink[] }) {
  return [...new Set(links.map(({ mailProblem }) => mailProblem))].map((problem) => {
    const alike = links.filter(({ mailProblem }) => mailProblem === problem);
    const [only] = alike.length === 1 ? alike : [];
    const what = only ? `the link for ${only.address}` : 'these links';
    return (
      <div key={problem ?? ''} className={styles.link}>
        <p>
          {problem
            ? `${problem} Pass on ${what} yourself:`
            : `Mailed${only ? ` to ${only.sentTo}` : ''}. You can also pass on ${what}:`}
        </p>
        <Copyable text={only?.url ?? alike.map(({ address, url }) => `${address} ${url}`).join('\n')} />
      </div>
    );
  });
}

export function Invitations({ open, reload }: { open: Overview['invitations']; reload(): Promise<void> }) {
  const { run, problem } = useWork();
  const [typed, setTyped] = useState('');
  const [links, setLinks] = useState<IssuedLink[]>([]);
  const invite = async (form: FormData) => {
    const invitations = readInvitees(typed).map((invitee) => ({ ...invitee, isAdmin: form.has('admin') }));
    setLinks(await sensitive(() => api.admin.invite.mutate({ invitations })));
    setTyped('');
    await reload();
  };
  const withdraw = async (address: string) => {
    await sensitive(() => api.admin.uninvite.mutate({ address }));
    setLinks(links.filter((link) => link.address !== address));
    await reload();
  };
  return (
    <>
      <SettingsForm
        title="Invitations"
        about="Each person gets a link that lasts a week. To mail it somewhere else, write “kim@example.org via kim@home.example”."
        action="Invite"
        done="Invited."
        save={invite}
      >
        <IssuedLinks links={links} />
        <label className={settings.field}>
          Addresses, one to a line
          <textarea
            className={`${pane.input} ${settings.lines}`}
            required
            autoCapitalize="none"
            spellCheck={false}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
        </label>
        <label className={settings.check}>
          <input type="checkbox" name="admin" />
          As admins
        </label>
      </SettingsForm>
      {/* Below the form, or twenty of them would push the new links, and why they were not mailed, out of sight. */}
      {open.length > 0 && (
        <Part title="Yet to join" problem={problem}>
          <Items>
            {open.map(({ address, isAdmin, expiresAt }) => (
              <Item key={address} name={address} facts={[isAdmin && 'Admin', `Invited until ${when(expiresAt)}`]}>
                <Button look="link" onClick={() => run(() => withdraw(address))}>
                  Withdraw
                </Button>
              </Item>
            ))}
          </Items>
        </Part>
      )}
    </>
  );
}
