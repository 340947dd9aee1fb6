import { Archive, Clock, Flag, FolderInput, Folders, Mail, MailOpen, Tag, Trash2 } from 'lucide-react';
import { say } from '../../platform/appearance/view.ts';
import type { Triage } from './triage.ts';

/**
 * The actions on messages, for the keys, the bars and the menus alike. `triage` gives the messages when one is run.
 * A view that shows their titles calls `useIsMhView`.
 */
export function commandsFor(triage: () => Triage | undefined) {
  return {
    archive: { title: 'Archive', also: 'done, put away', icon: Archive, keys: ['e'], run: () => triage()?.archive() },
    delete: {
      title: 'Delete',
      also: 'trash, remove, bin, discard',
      icon: Trash2,
      keys: ['d', '#', 'Delete'],
      run: () => triage()?.delete(),
    },
    refile: {
      title: say('Move', 'Refile'),
      also: 'move to a folder, refile, file',
      icon: FolderInput,
      keys: ['v'],
      run: () => triage()?.ask('refile'),
    },
    link: {
      title: say('Copy to folders', 'Link into folders'),
      also: 'copy to folders, link into folders',
      icon: Folders,
      keys: ['l'],
      run: () => triage()?.ask('link'),
    },
    snooze: {
      title: 'Snooze',
      also: 'remind me later, postpone',
      icon: Clock,
      keys: ['b'],
      run: () => triage()?.ask('snooze'),
    },
    tag: {
      title: say('Label', 'Sequence'),
      also: 'label, tag, sequence, category',
      icon: Tag,
      keys: ['t'],
      run: () => triage()?.ask('tag'),
    },
    flag: {
      title: 'Flag',
      also: 'star, unflag, important, pin',
      icon: Flag,
      keys: ['s'],
      run: () => triage()?.toggleFlag(),
    },
    unseen: {
      title: say('Mark unread', 'Mark unseen'),
      also: 'unread, unseen, mark as unread, mark unread, mark unseen',
      icon: Mail,
      keys: ['U'],
      run: () => triage()?.markUnseen(true),
    },
    seen: {
      title: say('Mark read', 'Mark seen'),
      also: 'read, seen, mark as read, mark read, mark seen',
      icon: MailOpen,
      keys: ['I'],
      run: () => triage()?.markUnseen(false),
    },
  };
}
