import { Pencil, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../controls/button.tsx';
import { Callout } from '../controls/callout.tsx';
import { Loading } from '../controls/placeholder.tsx';
import { api, sentenceOf } from '../platform/api/api.ts';
import { useWords } from '../platform/appearance/view.ts';
import { notify } from '../platform/notices/notices.ts';
import book from './address-book.module.css';
import { Field, SettingsForm } from './settings-form.tsx';
import { useLoaded } from './use-loaded.ts';

const load = () => api.aliases.list.query();
type Contact = Awaited<ReturnType<typeof load>>[number];

const SHOWN = 200;

export default function AddressBook() {
  const { value: contacts, problem, reload } = useLoaded(load);
  // A new round gives the form fresh fields.
  const [{ edited, round }, setEditing] = useState({ edited: null as Contact | null, round: 0 });
  const say = useWords();
  const [wanted, setWanted] = useState('');
  if (!contacts) return problem ? <Callout tone="error">{problem}</Callout> : <Loading />;

  const edit = (contact: Contact | null) => setEditing({ edited: contact, round: round + 1 });
  const set = (contact: Contact | null, was: Contact | null) =>
    api.aliases.set.mutate({ contact, was }).finally(reload);
  const complain = (error: unknown) => notify({ text: sentenceOf(error), isProblem: true });
  const remove = (contact: Contact) => {
    const undo = { label: 'Undo', run: () => void set(contact, null).catch(complain) };
    set(null, contact).then(() => notify({ text: `Removed ${contact.name}.`, action: undo }), complain);
  };
  const found = contacts
    .map((contact, key) => ({ contact, key }))
    .filter(({ contact }) => `${contact.name} ${contact.addresses}`.toLowerCase().includes(wanted.toLowerCase()))
    .sort((a, b) => a.contact.name.localeCompare(b.contact.name));
  return (
    <>
      <SettingsForm
        key={round}
        title={edited ? `Change ${edited.name}` : say('Add a contact or a group', 'Add an alias')}
        about={say(
          'Type its short name in a message’s To field, and it stands for one address or for many.',
          'An alias stands for one address or for many, here and in the terminal.',
        )}
        save={async (form) => {
          await set({ name: String(form.get('name')), addresses: String(form.get('addresses')) }, edited);
          edit(null);
        }}
        actions={edited && <Button onClick={() => edit(null)}>Cancel</Button>}
      >
        <Field
          label={say('Short name', 'Alias')}
          name="name"
          required
          autoCapitalize="off"
          autoFocus={round > 0}
          defaultValue={edited?.name}
        />
        <Field
          label="Addresses"
          name="addresses"
          required
          autoCapitalize="off"
          placeholder="Kim Lee <kim@example.net>, team"
          defaultValue={edited?.addresses}
        />
      </SettingsForm>
      <div className={book.book}>
        {contacts.length > 8 && (
          <Field
            label={say('Find a contact', 'Find an alias')}
            value={wanted}
            onChange={({ target }) => setWanted(target.value)}
          />
        )}
        <ul aria-label={say('Contacts', 'Aliases')}>
          {found.slice(0, SHOWN).map(({ contact, key }) => (
            <li key={key}>
              <p>
                <strong>{contact.name}</strong> <bdi>{contact.addresses}</bdi>
              </p>
              <Button icon={Pencil} label={`Change ${contact.name}`} onClick={() => edit(contact)} />
              <Button icon={Trash2} label={`Remove ${contact.name}`} onClick={() => remove(contact)} />
            </li>
          ))}
        </ul>
        {found.length > SHOWN && <p>These are the first {SHOWN}. Type above to find the others.</p>}
      </div>
    </>
  );
}
