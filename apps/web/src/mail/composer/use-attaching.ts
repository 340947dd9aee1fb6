import { type ClipboardEvent, type DragEvent, useState } from 'react';
import { say } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { byteSize } from '../../platform/text/sizes.ts';
import { useMail } from '../../replica/mail-context.ts';
import type { DraftInHand } from '../../replica/writing/draft-in-hand.ts';

const hasFiles = ({ types }: DataTransfer) => types.includes('Files');

/** Takes files from the picker, a drop or a paste. */
export function useAttaching(inHand: DraftInHand, isEnabled: boolean) {
  const { preferences } = useMail();
  const [isDropping, setDropping] = useState(false);
  const [packing, setPacking] = useState(0);

  const refuse = (name: string, reason: string) =>
    notify({ text: `${name} is not attached. ${reason}`, isProblem: true });
  const add = (file: Blob, name: string, isArchive = false) => {
    const most = preferences.get()?.maxMessageBytes ?? Infinity;
    if (file.size > most)
      refuse(name, `A message may have ${byteSize(most)}${say(' at most', ' (MAILHOUSE_MAX_MESSAGE_BYTES)')}.`);
    else inHand.attach(file, name, isArchive);
  };
  const attach = (files: File[]) => {
    for (const file of files) add(file, file.name);
  };
  const attachFolder = async (folder: FileSystemDirectoryEntry) => {
    setPacking((count) => count + 1);
    try {
      const { packFolder } = await import('./pack-folder.ts');
      add(await packFolder(folder), `${folder.name}.tar.gz`, true);
    } catch (error) {
      refuse(folder.name, error instanceof Error ? error.message : '');
    } finally {
      setPacking((count) => count - 1);
    }
  };

  const handlers = {
    onDragOver(event: DragEvent) {
      if (!hasFiles(event.dataTransfer)) return;
      // Also when nothing may be attached, or the browser would leave the page for the file.
      event.preventDefault();
      setDropping(isEnabled);
    },
    onDragLeave: () => setDropping(false),
    onDrop(event: DragEvent) {
      if (!hasFiles(event.dataTransfer)) return;
      event.preventDefault();
      setDropping(false);
      for (const item of isEnabled ? event.dataTransfer.items : []) {
        const entry = item.webkitGetAsEntry();
        const file = item.getAsFile();
        if (entry?.isDirectory) void attachFolder(entry as FileSystemDirectoryEntry);
        else if (file) attach([file]);
      }
    },
    onPaste(event: ClipboardEvent) {
      const { files, types } = event.clipboardData;
      // Office programs offer a picture of the text beside the text.
      if (!isEnabled || files.length === 0 || (types.includes('text/plain') && types.includes('text/html'))) return;
      event.preventDefault();
      attach([...files]);
    },
  };
  return { attach, isDropping, isPacking: packing > 0, handlers };
}
