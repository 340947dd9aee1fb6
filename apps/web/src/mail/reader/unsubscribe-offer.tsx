import type { MessageView } from '@mailhouse/core/reading/message-view';
import { waysToUnsubscribe } from '@mailhouse/core/reading/unsubscribe';
import type { Row } from '@mailhouse/core/sync/feed';
import { MailMinus } from 'lucide-react';
import { useState } from 'react';
import { Button, LinkButton } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { Modal } from '../../controls/modal.tsx';
import { sentenceOf } from '../../platform/api/api.ts';
import { navigate, type Route } from '../../platform/routes/route.ts';
import { useMail } from '../../replica/mail-context.ts';

interface Props {
  row: Row;
  fields: MessageView['fields'];
  route: Route;
}

const hostOf = (address = '') => (URL.canParse(address) ? new URL(address).host : undefined);

export function UnsubscribeOffer({ row, fields, route }: Props) {
  const mail = useMail();
  const [stage, setStage] = useState<'asking' | 'sending' | 'done'>();
  const [problem, setProblem] = useState<string>();
  const { oneClick, mailto, page } = waysToUnsubscribe(fields);
  if (row.isOwn || !(mailto || hostOf(page))) return null;

  const send = async () => {
    setStage('sending');
    try {
      await mail.api.messages.unsubscribe.mutate(mail.referenceTo(row));
      setStage('done');
    } catch (error) {
      setProblem(sentenceOf(error));
      setStage(undefined);
    }
  };
  const action =
    hostOf(oneClick) && !problem ? (
      <Button look="link" disabled={stage === 'sending'} onClick={() => setStage('asking')}>
        Unsubscribe
      </Button>
    ) : mailto ? (
      <Button look="link" onClick={() => navigate({ folder: route.folder, compose: 'new', mailto })}>
        Unsubscribe by mail
      </Button>
    ) : (
      <LinkButton look="link" href={page} title={page} target="_blank" rel="noopener noreferrer">
        Unsubscribe on its site
      </LinkButton>
    );
  const confirm = (
    <Button look="primary" onClick={send}>
      Unsubscribe
    </Button>
  );
  return (
    <Callout tone={problem ? 'error' : 'info'} icon={MailMinus} actions={stage !== 'done' && action}>
      {problem ?? (stage === 'done' ? 'The list has taken your request to unsubscribe.' : 'From a mailing list.')}
      {stage === 'asking' && (
        <Modal title="Leave this list?" isAlert close={() => setStage(undefined)} buttons={confirm}>
          <p>The request goes to {hostOf(oneClick)}, which learns that your address is in use.</p>
        </Modal>
      )}
    </Callout>
  );
}
