import { Archive, Clock, Flag, FolderInput, FolderSymlink, Mail, MailOpen, Tag, Trash2 } from 'lucide-react';
import type { Triage } from './triage.ts';

/** The actions on messages, for the keys, the bars and the menus alike. `triage` gives the messages when one is run. */
export function commandsFor(triage: () => Triage | undefined) {
  return {
    archive: { title: 'Archive', icon: Archive, keys: ['e'], run: () => triage()?.archive() },
    delete: { title: 'Delete', icon: Trash2, keys: ['d', '#', 'Delete'], run: () => triage()?.delete() },
    refile: { title: 'Refile', icon: FolderInput, keys: ['v'], run: () => triage()?.ask('refile') },
    link: { title: 'Link into folders', icon: FolderSymlink, keys: ['l'], run: () => triage()?.ask('link') },
    snooze: { title: 'Snooze', icon: Clock, keys: ['b'], run: () => triage()?.ask('snooze') },
    tag: { title: 'Tag', icon: Tag, keys: ['t'], run: () => triage()?.ask('tag') },
    flag: { title: 'Flag', icon: Flag, keys: ['s'], run: () => triage()?.toggleFlag() },
    unseen: { title: 'Mark unseen', icon: Mail, keys: ['U'], run: () => triage()?.markUnseen(true) },
    seen: { title: 'Mark seen', icon: MailOpen, keys: ['I'], run: () => triage()?.markUnseen(false) },
  };
}
