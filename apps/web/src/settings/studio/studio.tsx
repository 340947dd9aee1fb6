import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { type FormKind, formKind } from '@mailhouse/core/forms/web-forms';
import { useEffect, useState } from 'react';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { Loading } from '../../controls/placeholder.tsx';
import { sentenceOf } from '../../platform/api/api.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import settings from '../settings.module.css';
import styles from './studio.module.css';
import { useSamples } from './use-samples.ts';
import { Workbench } from './workbench.tsx';

const GROUPS: Record<FormKind, string> = { scan: 'Scan formats', draft: 'Drafts and replies', mhl: 'mhl filters' };

export default function Studio() {
  const { forms } = useMail();
  const { set, edits, listForm } = useObserved(forms);
  const samples = useSamples();
  const [chosen, setChosen] = useState(() => Object.keys(edits).at(-1) ?? listForm);
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    forms.load().catch((error) => setProblem(sentenceOf(error)));
  }, [forms]);
  if (!set) return problem ? <Callout tone="error">{problem}</Callout> : <Loading />;

  const own = set.forms.map((form) => form.name);
  const names = [...new Set([...own, ...Object.keys(edits), ...builtInForms.keys()])];
  const name = chosen && names.includes(chosen) ? chosen : 'scan.default';
  const options = (kind: string) =>
    names
      .filter((each) => formKind(each) === kind)
      .map((each) => (
        <option key={each} value={each}>
          {each + (each in edits ? ' (not saved)' : own.includes(each) ? ' (yours)' : '')}
        </option>
      ));
  return (
    <div className={styles.studio}>
      <div className={styles.controls}>
        <label className={settings.field}>
          Form
          <select className={pane.input} value={name} onChange={({ target }) => setChosen(target.value)}>
            {Object.entries(GROUPS).map(([kind, label]) => (
              <optgroup key={kind} label={label}>
                {options(kind)}
              </optgroup>
            ))}
          </select>
        </label>
        <label className={settings.field}>
          Draw the list by
          <select
            className={pane.input}
            value={listForm ?? ''}
            onChange={({ target }) => forms.change({ listForm: target.value || undefined })}
          >
            <option value="">The app’s own rows</option>
            {options('scan')}
          </select>
        </label>
      </div>
      <Workbench key={name} name={name} set={set} samples={samples} open={setChosen} />
    </div>
  );
}
