import type { Row } from '@mailhouse/core/sync/feed';
import { folderFor } from '@mailhouse/core/sync/roles';
import { Clock } from 'lucide-react';
import { useEffect, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import { longDate } from '../../platform/text/dates.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout } from '../../replica/use-mail-state.ts';

export function SnoozeNote({ row: { key, folder } }: { row: Row }) {
  const { api } = useMail();
  const [time, setTime] = useState<number | null>();
  const isSnoozed = folder === folderFor(useLayout(), 'snoozed');
  useEffect(() => {
    // Offline the time is not known, and nothing is said.
    if (isSnoozed) api.messages.wakeTime.query({ key, folder }).then(setTime, () => {});
  }, [api, key, folder, isSnoozed]);
  if (!isSnoozed || time === undefined) return null;
  return (
    <Callout tone="info" icon={Clock}>
      {time ? `Snoozed until ${longDate(time / 1000)}.` : 'This message has no wake time. Snooze it to give it one.'}
    </Callout>
  );
}
