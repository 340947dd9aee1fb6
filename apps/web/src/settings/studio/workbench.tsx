import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { formKind } from '@mailhouse/core/forms/web-forms';
import { useMemo, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import { formText } from '../../mail/scan-lines/scanner.ts';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { useObserved } from '../../platform/state/observable.ts';
import type { FormSet, Sample } from '../../replica/forms.ts';
import { useMail } from '../../replica/mail-context.ts';
import settings from '../settings.module.css';
import { Field } from '../settings-form.tsx';
import { FormEditor } from './form-editor.tsx';
import styles from './studio.module.css';
import { usePreview } from './use-preview.ts';

interface Props {
  name: string;
  set: FormSet;
  samples: readonly Sample[];
  open(name: string): void;
}

/** One form, with its preview. */
export function Workbench({ name, set, samples, open }: Props) {
  const { forms } = useMail();
  const { edits, listForm } = useObserved(forms);
  const kind = formKind(name);
  const stored = (file: string) => set.forms.find((form) => form.name === file)?.text ?? null;
  const edit = edits[name];
  const text = edit?.text ?? formText(set, name)?.replace(/\r\n?/g, '\n') ?? '';
  const setEdit = (next: typeof edit) => {
    const { [name]: _, ...others } = forms.get().edits;
    forms.change({ edits: next ? { ...others, [name]: next } : others });
  };

  // nmh's scan does not read a scan.default of the user's, so an edit of that is offered another name.
  const [target, setTarget] = useState(name === 'scan.default' && stored(name) === null ? 'scan.mine' : name);
  const [columns, setColumns] = useState('80');
  const [sampleKey, setSampleKey] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const sample = samples.find(({ key }) => key === sampleKey) ?? samples.at(-1);
  const tried = useMemo(() => (kind === 'scan' ? samples : sample ? [sample] : []), [kind, samples, sample]);
  const width = Math.min(Math.max(Number.parseInt(columns, 10) || 80, 1), 1000);
  const { output, fault } = usePreview({ name, text, set, samples: tried, width });

  const store = async (file: string, next: string | null, was: string | null) => {
    await api.forms.save.mutate({ name: file, text: next, was });
    await forms.load();
  };
  const attempt = (work: () => Promise<void>) => {
    setProblem(undefined);
    work().catch((error) => {
      setProblem(sentenceOf(error));
      forms.load().catch(() => {});
    });
  };
  const save = async () => {
    if (target !== name && stored(target) !== null) return setProblem(`You already have a form called ${target}.`);
    await store(target, text, target !== name ? null : edit ? edit.was : stored(name));
    if (forms.get().edits[name]?.text === text) setEdit(undefined);
    open(target);
    notify({ text: `Saved ${target} in the mail directory.` });
  };
  const remove = async () => {
    const was = stored(name);
    await store(name, null, was);
    setEdit(undefined);
    if (listForm === name && !builtInForms.has(name)) forms.change({ listForm: undefined });
    const undo = () => store(name, was, null).catch((error) => notify({ text: sentenceOf(error), isProblem: true }));
    notify({ text: `Removed ${name}.`, action: { label: 'Undo', run: undo } });
  };
  const discard = () => {
    setEdit(undefined);
    notify({ text: 'The changes are discarded.', action: { label: 'Undo', run: () => setEdit(edit) } });
  };

  return (
    <>
      <FormEditor
        text={text}
        isMhl={kind === 'mhl'}
        fault={fault}
        change={(next) => setEdit({ text: next, was: edit ? edit.was : stored(name) })}
      />
      {samples.length === 0 && <Callout tone="info">Open a folder that has mail, to try the form on it.</Callout>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to be able to scroll it */}
      <section className={styles.preview} aria-label="Preview" tabIndex={0}>
        <pre>{output}</pre>
      </section>
      <form
        className={styles.controls}
        onSubmit={(event) => {
          event.preventDefault();
          attempt(save);
        }}
      >
        {kind !== 'scan' && (
          <label className={settings.field}>
            Try it on
            <select className={pane.input} value={sample?.key} onChange={(event) => setSampleKey(event.target.value)}>
              {samples.map(({ key, folder, number, snippet }) => (
                <option key={key} value={key}>{`${folder}:${number} ${snippet.slice(0, 40)}`}</option>
              ))}
            </select>
          </label>
        )}
        {kind !== 'draft' && (
          <Field
            label="Columns"
            inputMode="numeric"
            value={columns}
            onChange={(event) => setColumns(event.target.value)}
          />
        )}
        <Field
          label="Save as"
          required
          autoCapitalize="off"
          value={target}
          onChange={(event) => setTarget(event.target.value.trim())}
        />
        <div className={settings.buttons}>
          <Button type="submit" look="primary" disabled={fault !== undefined}>
            Save
          </Button>
          {edit && <Button onClick={discard}>Discard changes</Button>}
          {stored(name) !== null && <Button onClick={() => attempt(remove)}>Remove the file</Button>}
        </div>
      </form>
      {edit && edit.was !== stored(name) && (
        <Callout tone="warning">
          {name} was changed elsewhere since you began. Save yours under another name, or discard it.
        </Callout>
      )}
      {problem && <Callout tone="error">{problem}</Callout>}
    </>
  );
}
