import { isUnseen } from '@mailhouse/core/sync/mail-state';
import { useEffect, useEffectEvent } from 'react';
import { headsOf } from '../../mail/scan-lines/heads.ts';
import { useRoute } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import type { Sample } from '../../replica/forms.ts';
import { useMail } from '../../replica/mail-context.ts';

const SAMPLES = 10;

/** The last messages of the folder in view, oldest first. Where none can be had, those of last time. */
export function useSamples(): Sample[] {
  const mail = useMail();
  const { mail: state } = useObserved(mail.replica.snapshot);
  const folder = useRoute().folder ?? state?.layout.inbox ?? '';
  const listing = state?.listings.get(folder);
  const rows = listing?.numbers.slice(0, SAMPLES).flatMap((number) => listing.rows.get(number) ?? []) ?? [];

  const fetchSamples = useEffectEvent(async () => {
    if (!state) return;
    const heads = await headsOf(mail, rows);
    const samples = rows.toReversed().flatMap((row) => {
      const head = heads.find(({ key }) => key === row.key);
      return head ? { ...head, folder, number: row.number, isUnseen: isUnseen(state.layout, row) } : [];
    });
    if (samples.length > 0) mail.forms.change({ samples });
  });
  const keys = rows.map(({ key, number }) => `${key}:${number}`).join();
  useEffect(() => {
    if (keys !== '') void fetchSamples();
  }, [keys]);
  return useObserved(mail.forms).samples;
}
