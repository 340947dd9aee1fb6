import type { Layout, Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';
import { type ChangeEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { useWords } from '../../platform/appearance/view.ts';
import { folderMeant } from '../../platform/text/meant-names.ts';
import { folderTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { FolderField } from '../folder-field.tsx';
import styles from '../settings.module.css';
import { Field, SettingsForm } from '../settings-form.tsx';
import { Check, Choice } from '../settings-group.tsx';
import { readLabels, writeLabels } from './label-list.ts';
import { Matches } from './matches.tsx';
import { actionChoices, FIELDS, matchesAll, RESULTS } from './rule-words.ts';

interface Props {
  initial: TypedRule | undefined;
  /** The message that a new rule starts from. */
  example: Row | undefined;
  exampleArchive: string;
  /** Where matches are first looked for. */
  folder: string;
  save(rule: TypedRule): Promise<unknown>;
  close(): void;
}

const wordsIn = (text: string) => text.split(/[\s,]+/).filter(Boolean);

function patternFor(field: string, example: Row | undefined): string | undefined {
  if (field === 'from') return example?.from?.address;
  return field === 'to' ? example?.to[0]?.address : field === 'subject' ? example?.subject : undefined;
}

/** What the fields hold. Those of every action are kept, so that trying another loses nothing. */
function textsOf({ initial, example, exampleArchive }: Props, layout: Layout) {
  const action = initial?.action;
  const field = initial?.field.toLowerCase() ?? 'from';
  return {
    choice: FIELDS.has(field) ? field : '',
    otherField: FIELDS.has(field) ? '' : (initial?.field ?? ''),
    pattern: initial && !matchesAll(field) ? initial.pattern : (patternFor(field, example) ?? ''),
    kind: action?.kind ?? 'store',
    result: initial?.result ?? '?',
    folder: action?.kind === 'store' ? folderTitle(layout, action.folder ?? '') : '',
    sequences: action?.kind === 'store' ? writeLabels(action.sequences ?? []) : '',
    isSeen: action?.kind === 'store' && action.unseen === false,
    path: action?.kind === 'archive' ? action.path : exampleArchive,
    addresses: action?.kind === 'redistribute' ? action.addresses.join(', ') : '',
    format: action?.kind === 'notify' ? (action.format ?? '') : '',
  };
}

type Texts = ReturnType<typeof textsOf>;

function actionOf(texts: Texts, old: TypedRule['action'] | undefined, state: MailState): TypedRule['action'] {
  const { kind } = texts;
  switch (kind) {
    case 'store': {
      const before = old?.kind === kind ? old : undefined;
      const isSameFolder = before?.folder && folderTitle(state.layout, before.folder) === texts.folder;
      return {
        ...before,
        kind,
        folder: isSameFolder ? before.folder : folderMeant(state, texts.folder) || undefined,
        sequences: readLabels(texts.sequences, state, before?.sequences ?? []),
        unseen: !texts.isSeen,
      };
    }
    case 'archive': {
      const path = texts.path.trim();
      return old?.kind === kind && old.path === path
        ? old
        : { kind, path, format: /\.mmdf$/.test(path) ? 'mmdf' : 'mbox' };
    }
    case 'redistribute':
      return { kind, addresses: wordsIn(texts.addresses) };
    case 'notify':
      return { ...(old?.kind === kind && old), kind, format: texts.format || undefined };
    case 'discard':
      return { kind };
  }
}

export function RuleForm(props: Props) {
  const { initial, example, folder, save, close } = props;
  const { state } = useMail();
  const say = useWords();
  const [texts, setTexts] = useState(() => textsOf(props, state.layout));
  const { kind, choice } = texts;
  const bound = (name: Exclude<keyof Texts, 'isSeen'>) => ({
    value: texts[name],
    onChange: ({ target }: ChangeEvent<{ value: string }>) => setTexts({ ...texts, [name]: target.value }),
  });
  const chooseField = ({ target: { value } }: ChangeEvent<HTMLSelectElement>) => {
    const isUntouched = texts.pattern === (patternFor(choice, example) ?? '');
    setTexts({ ...texts, choice: value, pattern: isUntouched ? (patternFor(value, example) ?? '') : texts.pattern });
  };
  const field = choice || texts.otherField.trim();
  const rule: TypedRule = {
    field,
    pattern: matchesAll(field) ? '-' : texts.pattern,
    result: kind === 'notify' ? 'R' : texts.result,
    action: actionOf(texts, initial?.action, state),
  };

  return (
    <>
      <SettingsForm
        title={initial ? 'Edit the rule' : 'Add a rule'}
        save={() => save(rule)}
        actions={<Button onClick={close}>Cancel</Button>}
      >
        <div className={styles.row}>
          <Choice label="When" options={[...FIELDS, ['', 'Another field']]} value={choice} onChange={chooseField} />
          {choice === '' && <Field label="Field name" required autoCapitalize="none" {...bound('otherField')} />}
          {!matchesAll(field) && <Field label="Contains" required autoCapitalize="none" {...bound('pattern')} />}
        </div>
        <div className={styles.row}>
          <Choice label="Then" options={actionChoices()} {...bound('kind')} />
          {kind === 'store' && (
            <>
              <FolderField
                label="In the folder"
                placeholder={folderTitle(state.layout, state.layout.inbox)}
                {...bound('folder')}
              />
              <Field
                label={say('Add labels', 'Add to sequences')}
                placeholder="With commas between"
                autoCapitalize="none"
                {...bound('sequences')}
              />
            </>
          )}
          {kind === 'archive' && <Field label="Archive" required autoCapitalize="none" {...bound('path')} />}
          {kind === 'redistribute' && (
            <Field label="Addresses" required autoCapitalize="none" {...bound('addresses')} />
          )}
          {kind === 'notify' && (
            <Field label={say('Advanced: its format', 'Scan format')} placeholder="The usual" {...bound('format')} />
          )}
        </div>
        {kind === 'store' && (
          <Check
            label={say('Mark it as read', 'Mark it as seen')}
            checked={texts.isSeen}
            onChange={({ target }) => setTexts({ ...texts, isSeen: target.checked })}
          />
        )}
        {kind !== 'notify' && <Choice label="Do this" options={RESULTS} {...bound('result')} />}
      </SettingsForm>
      <Matches rule={rule} initialFolder={folder} />
    </>
  );
}
