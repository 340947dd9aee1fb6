import { Pencil, Plus, RefreshCw } from 'lucide-react';
import { useCallback, useEffect, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { api, asSentence, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { longDate } from '../../platform/text/dates.ts';
import entries from '../entries.module.css';
import styles from '../settings.module.css';
import { reportFailure, SettingsGroup } from '../settings-group.tsx';
import { SourceForm, type Sources } from './source-form.tsx';

const REFRESH_MS = 2000;

function State({ checkedAt, problem }: { checkedAt?: number; problem: string | null }) {
  const checked = checkedAt ? `Last checked ${longDate(checkedAt / 1000)}` : 'Fetching…';
  return <small data-problem={problem !== null}>{problem ? asSentence(problem) : checked}</small>;
}

export function Fetching() {
  const [sources, setSources] = useState<Sources>();
  const [problem, setProblem] = useState<string>();
  const [editing, setEditing] = useState<Sources['remotes'][number] | 'new'>();
  const load = useCallback(async () => {
    try {
      setSources(await api.fetching.list.query());
      setProblem(undefined);
    } catch (error) {
      setProblem(sentenceOf(error));
    }
  }, []);
  useEffect(() => {
    void load();
    const timer = setInterval(() => document.hidden || load(), REFRESH_MS);
    return () => clearInterval(timer);
  }, [load]);

  if (editing) {
    const close = () => load().then(() => setEditing(undefined));
    return <SourceForm source={editing === 'new' ? undefined : editing} close={close} />;
  }
  const fetchNow = (id: string) => () =>
    api.fetching.fetchNow.mutate({ id }).then(() => notify({ text: 'Looking for new mail.' }), reportFailure);
  return (
    <SettingsGroup title="Other accounts" about="The server fetches the inbox of each, and runs your rules on it.">
      {problem && <Callout tone="error">{problem}</Callout>}
      <ul className={entries.entries}>
        {sources?.remotes.map((source) => (
          <li key={source.id}>
            <div className={entries.text}>
              {source.user} at {source.host}, by {source.protocol.toUpperCase()}
              <State {...source} />
            </div>
            <div className={entries.actions}>
              <Button icon={RefreshCw} label="Fetch now" onClick={fetchNow(source.id)} />
              <Button icon={Pencil} label="Edit" onClick={() => setEditing(source)} />
            </div>
          </li>
        ))}
        {sources?.spool && (
          <li>
            <div className={entries.text}>
              The spool {sources.spool.path}, set by the admin
              <State {...sources.spool} />
            </div>
          </li>
        )}
      </ul>
      <div className={styles.buttons}>
        <Button look="outline" icon={Plus} onClick={() => setEditing('new')}>
          Add an account
        </Button>
      </div>
    </SettingsGroup>
  );
}
