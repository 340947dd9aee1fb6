import { Callout } from '../../controls/callout.tsx';
import { Loading } from '../../controls/placeholder.tsx';
import { api } from '../../platform/api/api.ts';
import { byteSize, counted } from '../../platform/text/sizes.ts';
import { Confirmation } from '../account/confirmation.tsx';
import { Items, Part } from '../account/parts.tsx';
import { useLoaded } from '../use-loaded.ts';
import { AuditLog, loadEvents } from './audit-log.tsx';
import { Invitations } from './invitations.tsx';
import { MemberRow } from './member-row.tsx';

const load = () => Promise.all([api.admin.overview.query(), loadEvents(), api.session.current.query()]);

export default function AdminSettings() {
  const { value, problem, reload } = useLoaded(load);
  if (!value) return problem ? <Callout tone="error">{problem}</Callout> : <Loading />;
  const [{ accounts, invitations }, events, { account: self }] = value;
  const bytes = accounts.reduce((sum, { storage }) => sum + storage.used, 0);
  return (
    <>
      <Invitations open={invitations} reload={reload} />
      <Part
        title="Accounts"
        about={`${counted(accounts.length, 'account')}, with ${byteSize(bytes)} of mail.`}
        problem={problem}
      >
        <Items>
          {accounts.map((member) => (
            <MemberRow key={member.address} member={member} isSelf={member.address === self?.address} reload={reload} />
          ))}
        </Items>
      </Part>
      <AuditLog key={events[0]?.id} newest={events} />
      <Confirmation />
    </>
  );
}
