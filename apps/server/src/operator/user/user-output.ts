import type { AuditLog } from '../../identity/audit/audit-log.ts';
import type { Administration } from '../../jobs/administration/administration.ts';
import type { overview } from '../../jobs/administration/overview.ts';

const time = (at: number) => new Date(at).toISOString().replace(/\.\d+/, '');
const megabytes = (bytes: number) => String(Math.round(bytes / 1e5) / 10);

function table(rows: string[][]): string {
  const widths: number[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  const line = (row: string[]) => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

export function accountsTable({ accounts, invitations }: Awaited<ReturnType<typeof overview>>): string {
  const rows = accounts.map(({ address, isAdmin, isDisabled, storage, sending, outbox, index, extraAddresses }) => [
    address,
    `${isAdmin ? 'admin' : 'member'}${isDisabled ? ', disabled' : ''}`,
    `${megabytes(storage.used)}${storage.limit === null ? '' : ` of ${megabytes(storage.limit)}`}`,
    `${sending.used}${sending.limit === null ? '' : ` of ${sending.limit}`}`,
    Object.entries(outbox)
      .flatMap(([state, count]) => (count > 0 ? `${count} ${state}` : []))
      .join(', ') || 'empty',
    index.state === 'behind' ? `${index.indexed} of ${index.messages}` : index.state,
    extraAddresses.join(' '),
  ]);
  const invited = invitations.map(({ address, expiresAt }) => `\n${address} is invited until ${time(expiresAt)}`);
  return table([['ADDRESS', 'ROLE', 'MB', 'SENT', 'OUTBOX', 'INDEX', 'ALSO'], ...rows]) + invited.join('');
}

export function auditTable(events: Awaited<ReturnType<AuditLog['list']>>): string {
  return table(
    events.map(({ at, actor, source, action, subject, detail }) => [time(at), actor, source, action, subject, detail]),
  );
}

export function linkLines(links: Awaited<ReturnType<Administration['invite']>>): string {
  return table(
    links.map(({ address, url, sentTo, mailProblem }) => [
      address,
      url,
      mailProblem ? `Pass it on. ${mailProblem.replace(/\p{Cc}+/gu, ' ')}` : `Mailed to ${sentTo}`,
    ]),
  );
}
