import { Callout } from '../controls/callout.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { ProfileOffer } from '../mail/list/profile-offer.tsx';
import { api } from '../platform/api/api.ts';
import { useIsMhView } from '../platform/appearance/view.ts';
import { useLayout } from '../replica/use-mail-state.ts';
import styles from './settings.module.css';
import { Field, SettingsForm } from './settings-form.tsx';
import { useLoaded } from './use-loaded.ts';

const load = () => api.profile.entries.query();

export default function Profile() {
  const { value: entries, problem, reload } = useLoaded(load);
  const { assumed } = useLayout();
  // The MH view makes this offer above the list.
  const isMhView = useIsMhView();
  if (!entries) return problem ? <Callout tone="error">{problem}</Callout> : <Loading />;

  const save = (form: FormData) => {
    const changes = entries
      .map(({ name, value }) => ({ name, value: String(form.get(name)).trim(), was: value }))
      .filter(({ value, was }) => value !== was);
    return api.profile.set.mutate({ changes }).finally(reload);
  };
  return (
    <>
      {!isMhView && <ProfileOffer lines={assumed} />}
      <SettingsForm
        title="MH profile"
        about="These are lines of your .mh_profile, so they hold in the terminal too. Its other lines can be changed only there."
        save={save}
      >
        {entries.map(({ name, value, holds }) => (
          <div key={`${name}: ${value}`}>
            <Field
              label={name}
              name={name}
              defaultValue={value}
              autoCapitalize="off"
              aria-describedby={`about-${name}`}
            />
            <p id={`about-${name}`} className={styles.hint}>
              {holds.charAt(0).toUpperCase() + holds.slice(1)}
            </p>
          </div>
        ))}
      </SettingsForm>
    </>
  );
}
