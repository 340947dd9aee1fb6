import { useEffect, useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { api, sentenceOf } from '../platform/api/api.ts';
import { Card } from './card.tsx';
import { openApp } from './device-account.ts';
import { takeTrip } from './sso-trip.ts';

/** Where the provider sends the browser. Its request to the API is of this site, and so carries the cookie. */
export function SsoReturn() {
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    const trip = takeTrip();
    if (!trip) return setProblem('No sign-in was started in this tab.');
    const answer = { pending: trip.pending, query: location.search };
    const finished =
      trip.purpose === 'confirm'
        ? api.account.confirm.finishSso.mutate(answer).then(() => location.replace(`/${trip.view}`))
        : api.session.finishSso.mutate(answer).then((account) => openApp(account, trip.view));
    finished.catch((error) => setProblem(sentenceOf(error)));
  }, []);

  if (!problem) return <title>Mailhouse</title>;
  return (
    <Card title="Mailhouse">
      <Callout tone="error">{problem}</Callout>
      <a href="/">Back to Mailhouse</a>
    </Card>
  );
}
