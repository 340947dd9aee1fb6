import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';
import { useEffect, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { shortDate } from '../../platform/text/dates.ts';
import { counted } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import entries from '../entries.module.css';
import { FolderChoice } from '../folder-field.tsx';
import styles from '../settings.module.css';
import { reportFailure, SettingsGroup } from '../settings-group.tsx';
import { applyRule, effectOf } from './apply-rule.ts';

const TYPING_MS = 250;

type Preview = Awaited<ReturnType<typeof api.rules.preview.query>>;

/** The mail in a folder that a rule's condition fits, and the offer to apply the rule to it. */
export function Matches({ rule, initialFolder }: { rule: TypedRule; initialFolder: string }) {
  const mail = useMail();
  const { mail: state, waiting } = useObserved(mail.replica.snapshot);
  const [folder, setFolder] = useState(initialFolder);
  const [answer, setAnswer] = useState<{ preview?: Preview; problem?: string; total?: number }>({});
  const [isBusy, setBusy] = useState(false);
  const { field, pattern } = rule;
  const total = state?.folders.get(folder)?.total;
  useEffect(() => {
    if (!field || !pattern) return setAnswer({});
    if (waiting > 0) return;
    let isCurrent = true;
    const ask = async () => {
      const next = await api.rules.preview.query({ field, pattern, folder }).then(
        (preview) => ({ preview, total }),
        (error) => ({ problem: sentenceOf(error) }),
      );
      if (isCurrent) setAnswer(next);
    };
    const timer = setTimeout(ask, TYPING_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [field, pattern, folder, total, waiting]);

  const { preview, problem } = answer;
  const isPartial = preview !== undefined && preview.looked < (answer.total ?? 0);
  const apply = async () => {
    setBusy(true);
    if (state) await applyRule(mail, rule, folder, state.layout).catch(reportFailure);
    setBusy(false);
  };
  return (
    <SettingsGroup title="Mail that matches">
      <div className={styles.row}>
        <FolderChoice label="Look in" value={folder} onChange={({ target }) => setFolder(target.value)} />
      </div>
      {problem && <Callout tone="error">{problem}</Callout>}
      <p aria-live="polite">
        {preview && `${preview.count} of ${isPartial ? 'the newest ' : ''}${counted(preview.looked, 'message')}`}
      </p>
      <ul className={entries.entries}>
        {preview?.rows.map(({ key, subject, from, date }) => (
          <li key={key}>
            <div className={entries.text}>
              <bdi>{subject || '(no subject)'}</bdi>
              <small>
                <bdi>{from?.name || from?.address}</bdi> · {shortDate(date)}
              </small>
            </div>
          </li>
        ))}
      </ul>
      {preview && (preview.count > 0 || isPartial) && state && effectOf(rule, folder, state.layout) && (
        <div className={styles.buttons}>
          <Button look="outline" disabled={isBusy} onClick={apply}>
            Apply to this folder
          </Button>
        </div>
      )}
    </SettingsGroup>
  );
}
