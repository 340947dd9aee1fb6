import { Dialog } from '@base-ui/react/dialog';
import { BookmarkMinus, BookmarkPlus } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import pane from '../../controls/pane.module.css';
import popup from '../../controls/popup.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { api, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';

const report = (error: unknown) => notify({ text: sentenceOf(error), isProblem: true });

/** Puts a search beside the folders, or takes it away again. */
export default function SaveButton({ query }: { query: string }) {
  const { preferences } = useMail();
  const saved = useObserved(preferences)?.savedSearches.find((search) => search.query === query);
  const [asking, setAsking] = useState<{ problem?: string }>();

  const save = async (name: string) => {
    await api.search.save.mutate({ name, query });
    await preferences.load();
  };
  const forget = async (name: string) => {
    await api.search.forget.mutate({ name });
    await preferences.load();
    notify({ text: `Removed “${name}”.`, action: { label: 'Undo', run: () => void save(name).catch(report) } });
  };
  const onSubmit = (event: FormEvent<HTMLFormElement>) => {
    event.preventDefault();
    save(String(new FormData(event.currentTarget).get('name'))).then(
      () => setAsking(undefined),
      (error) => setAsking({ problem: sentenceOf(error) }),
    );
  };

  useLayer(() => setAsking(undefined), asking !== undefined);
  return (
    <>
      {saved ? (
        <Button
          icon={BookmarkMinus}
          label="Remove this saved search"
          onClick={() => forget(saved.name).catch(report)}
        />
      ) : (
        <Button icon={BookmarkPlus} label="Save this search" onClick={() => setAsking({})} />
      )}
      <Dialog.Root open={asking !== undefined} onOpenChange={() => setAsking(undefined)}>
        <Dialog.Portal>
          <Dialog.Backdrop className={popup.backdrop} />
          <Dialog.Popup className={popup.dialog}>
            <Dialog.Title>Save this search</Dialog.Title>
            <Dialog.Description>It will stand below the folders, on all your devices.</Dialog.Description>
            <form className={popup.form} onSubmit={onSubmit}>
              <input
                className={pane.input}
                name="name"
                aria-label="Name"
                defaultValue={query.slice(0, 100)}
                onFocus={({ target }) => target.select()}
                maxLength={100}
                autoComplete="off"
                required
              />
              {asking?.problem && <Callout tone="error">{asking.problem}</Callout>}
              <div className={popup.buttons}>
                <Dialog.Close render={<Button look="outline">Cancel</Button>} />
                <Button type="submit" look="primary">
                  Save
                </Button>
              </div>
            </form>
          </Dialog.Popup>
        </Dialog.Portal>
      </Dialog.Root>
    </>
  );
}
