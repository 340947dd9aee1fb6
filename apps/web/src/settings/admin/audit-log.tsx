import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { api } from '../../platform/api/api.ts';
import { useWork } from '../../sign-in/use-work.ts';
import { Buttons, Item, Items, Part, when } from '../account/parts.tsx';

const PAGE = 20;

export const loadEvents = (before?: string) => api.admin.audit.query({ before, count: PAGE });

export function AuditLog({ newest }: { newest: Awaited<ReturnType<typeof loadEvents>> }) {
  const { run, problem, isBusy } = useWork();
  const [pages, setPages] = useState([newest]);
  const events = pages.flat();
  const more = async () => setPages([...pages, await loadEvents(events.at(-1)?.id)]);
  return (
    <Part title="Audit log" about="Sign-ins and changes to accounts, for a year." problem={problem}>
      <Items>
        {events.map(({ id, at, actor, source, action, subject, detail }) => (
          <Item
            key={id}
            name={`${subject}: ${action.replaceAll('-', ' ')}${detail && ` (${detail})`}`}
            facts={[when(at), actor !== subject && `by ${actor}`, source]}
          />
        ))}
      </Items>
      {pages.at(-1)?.length === PAGE && (
        <Buttons>
          <Button look="outline" disabled={isBusy} onClick={() => run(more)}>
            Show older
          </Button>
        </Buttons>
      )}
    </Part>
  );
}
