import { limits } from '@mailhouse/core/limits';
import { caseless } from '@mailhouse/core/names/typed-names';
import { NO_FIELDS, readSearch, type SearchFields, writeSearch } from '@mailhouse/core/search/search-fields';
import { SlidersHorizontal } from 'lucide-react';
import { type ChangeEvent, type ComponentProps, type FormEvent, useId, useState } from 'react';
import { useActions } from '../../controls/actions/actions.ts';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { Modal } from '../../controls/modal.tsx';
import pane from '../../controls/pane.module.css';
import { useWords } from '../../platform/appearance/view.ts';
import { folderTitle, labelTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { flatten, folderTree } from '../folders/folder-tree.ts';
import { labelsInUse } from '../triage/labels-in-use.ts';
import styles from './search-form.module.css';

interface Props {
  /** What the search box holds. */
  text: string;
  search(text: string): void;
}

/** Opens a form that writes the search, for people who know no operators. */
export default function SearchFormButton(props: Props) {
  const [isOpen, setOpen] = useState(false);
  const run = () => setOpen(true);
  useActions([{ id: 'search-form', title: 'Filters', also: 'advanced search, find by sender, date or size', run }]);
  return (
    <>
      <Button icon={SlidersHorizontal} label="Filters" onClick={run} />
      {isOpen && <SearchForm {...props} close={() => setOpen(false)} />}
    </>
  );
}

function problemWith(fields: SearchFields): string | undefined {
  const { after, before, larger, smaller } = fields;
  if (after && before && after >= before) return 'No day lies between those dates.';
  if (larger && smaller && Number(larger) >= Number(smaller)) return 'No size lies between those two.';
  const isLong = writeSearch(fields).length > limits.searchCharacters;
  return isLong ? `A search may have at most ${limits.searchCharacters} characters.` : undefined;
}

const DAY = { type: 'date', min: '1000-01-01', max: '2999-12-31' };
const SIZE = { type: 'number', min: 0, max: 100_000, step: 'any', inputMode: 'decimal' } as const;

function SearchForm({ text, search, close }: Props & { close(): void }) {
  const mail = useMail();
  const say = useWords();
  const id = useId();
  const [fields, setFields] = useState(() => readSearch(text));
  const [problem, setProblem] = useState<string>();
  const [{ folders, labels }] = useState(() => ({
    folders: new Set(flatten(folderTree(mail.state)).map(({ name }) => folderTitle(mail.state.layout, name))),
    labels: new Set(labelsInUse(mail.state).map(labelTitle)),
  }));
  const change = (changed: Partial<SearchFields>) => {
    setFields({ ...fields, ...changed });
    setProblem(undefined);
  };
  const bound = (name: Exclude<keyof SearchFields, 'hasAttachment' | 'isUnread'>) => ({
    value: fields[name],
    onChange: ({ target }: ChangeEvent<{ value: string }>) => change({ [name]: target.value }),
  });
  const ticked = (name: 'hasAttachment' | 'isUnread') => ({
    checked: fields[name],
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) => change({ [name]: target.checked }),
  });
  const onSubmit = (event: FormEvent) => {
    event.preventDefault();
    const found = problemWith(fields);
    if (found) return setProblem(found);
    close();
    search(writeSearch(fields));
  };

  // A search may name a folder in another case, or one that is not there.
  const listed = [...folders].find((title) => caseless(title) === caseless(fields.folder));
  const folder = folders.has(fields.folder) ? fields.folder : (listed ?? fields.folder);
  const buttons = (
    <>
      <Button look="outline" onClick={() => change(NO_FIELDS)}>
        Reset
      </Button>
      <Button type="submit" form={id} look="primary">
        Search
      </Button>
    </>
  );
  return (
    <Modal title="Find mail" close={close} buttons={buttons}>
      <form id={id} className={styles.form} onSubmit={onSubmit}>
        <Field label="From" {...bound('from')} />
        <Field label="To" {...bound('to')} />
        <Field label="Subject" {...bound('subject')} />
        <Field label="Words" {...bound('words')} />
        <label>
          Folder
          <select className={pane.input} {...bound('folder')} value={folder}>
            <option value="">Any</option>
            {[...new Set([...folders, folder])].filter(Boolean).map((title) => (
              <option key={title} value={title}>
                {title}
              </option>
            ))}
          </select>
        </label>
        <Field label={say('Label', 'Sequence')} placeholder="Any" list={`${id}-labels`} {...bound('label')} />
        <Field label="On or after" {...DAY} {...bound('after')} />
        <Field label="Before" {...DAY} {...bound('before')} />
        <Field label="Larger than (MB)" {...SIZE} {...bound('larger')} />
        <Field label="Smaller than (MB)" {...SIZE} {...bound('smaller')} />
        <label className={styles.check}>
          <input type="checkbox" {...ticked('hasAttachment')} />
          Has attachment
        </label>
        <label className={styles.check}>
          <input type="checkbox" {...ticked('isUnread')} />
          {say('Unread', 'Unseen')}
        </label>
        <datalist id={`${id}-labels`}>
          {[...labels].map((title) => (
            <option key={title} value={title} />
          ))}
        </datalist>
      </form>
      {problem && <Callout tone="error">{problem}</Callout>}
    </Modal>
  );
}

function Field({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  return (
    <label>
      {label}
      <input className={pane.input} autoComplete="off" autoCapitalize="none" {...input} />
    </label>
  );
}
