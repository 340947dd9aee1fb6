import { useEffect, useState } from 'react';
import { Callout } from '../controls/callout.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { api, sentenceOf } from '../platform/api/api.ts';
import { useObserved } from '../platform/state/observable.ts';
import { useMail } from '../replica/mail-context.ts';
import { IdentitiesForm } from './identities-form.tsx';
import { RelayForm } from './relay-form.tsx';
import { Field, SettingsForm } from './settings-form.tsx';

export default function Sending() {
  const known = useMail().preferences;
  const preferences = useObserved(known);
  // The forms start from what they are first given, so that must not be an old copy.
  const [problem, setProblem] = useState<string | null>();
  useEffect(() => {
    known.load().then(
      () => setProblem(null),
      (error) => setProblem(sentenceOf(error)),
    );
  }, [known]);
  if (problem) return <Callout tone="error">{problem}</Callout>;
  if (!preferences || problem === undefined) return <Loading />;

  const reload = () => known.load();
  return (
    <>
      <IdentitiesForm initial={preferences.identities} saved={reload} />
      <SettingsForm
        title="Undo"
        about="A message waits this long on the server before it goes, even if you close the app."
        save={(form) => api.preferences.setUndoSeconds.mutate({ seconds: Number(form.get('seconds')) }).then(reload)}
      >
        <Field
          label="Seconds to undo"
          name="seconds"
          type="number"
          min={0}
          max={300}
          required
          defaultValue={preferences.undoSeconds}
        />
      </SettingsForm>
      <RelayForm preferences={preferences} saved={reload} />
    </>
  );
}
