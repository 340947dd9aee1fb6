import type { ListedPart } from '@mailhouse/core/mime/listing';
import type { Row } from '@mailhouse/core/sync/feed';
import { Combine } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { sentenceOf } from '../../platform/api/api.ts';
import { navigate } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';

/** For one piece of a message that was split in transit (RFC 2046 section 5.2.2). */
export function JoinOffer({ row, part }: { row: Row; part: ListedPart | undefined }) {
  const mail = useMail();
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  if (part?.type !== 'message/partial') return null;

  const parameter = (wanted: string) => part.parameters.find(({ name }) => name.toLowerCase() === wanted)?.value;
  const join = async () => {
    setBusy(true);
    await mail.join(row).then(
      ({ folder, key }) => navigate({ folder, message: key }),
      (error) => setProblem(sentenceOf(error)),
    );
    setBusy(false);
  };
  const action = (
    <Button look="link" disabled={isBusy} onClick={join}>
      Join the pieces
    </Button>
  );
  return (
    <Callout tone={problem ? 'error' : 'info'} icon={Combine} actions={action}>
      This is piece {parameter('number')} of {parameter('total') ?? 'several'} of a larger message. {problem}
    </Callout>
  );
}
