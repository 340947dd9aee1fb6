import type { Row } from '@mailhouse/core/sync/feed';
import { Clock } from 'lucide-react';
import { useEffect, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import { api } from '../../platform/api/api.ts';
import { longDate } from '../../platform/text/dates.ts';

export function SnoozeNote({ row: { key, folder } }: { row: Row }) {
  const [time, setTime] = useState<number | null>();
  const isSnoozed = folder.toLowerCase() === 'snoozed';
  useEffect(() => {
    // Offline the time is not known, and nothing is said.
    if (isSnoozed) api.messages.wakeTime.query({ key, folder }).then(setTime, () => {});
  }, [key, folder, isSnoozed]);
  if (!isSnoozed || time === undefined) return null;
  return (
    <Callout tone="info" icon={Clock}>
      {time ? `Snoozed until ${longDate(time / 1000)}.` : 'This message has no wake time. Snooze it to give it one.'}
    </Callout>
  );
}
