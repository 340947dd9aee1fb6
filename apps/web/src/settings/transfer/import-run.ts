import type { ImportReport } from '@mailhouse/mailbox/values';
import { accountHeaders, answered } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { Observable } from '../../platform/state/observable.ts';
import { counted } from '../../platform/text/sizes.ts';

export interface ImportRun extends ImportReport {
  folder: string;
  /** Until the server has all the files. */
  isUploading?: boolean;
  stop(): void;
}

/** Outside any view, so that the user can read mail meanwhile. */
export const importRun = new Observable<ImportRun | undefined>(undefined);

const CUT_SHORT = 'The import did not finish. Run it again: what is already here won’t be doubled.';

const pathOf = (file: File) => file.webkitRelativePath || file.name;
const naturally = new Intl.Collator('en', { numeric: true }).compare;

function lastReport(text: string): ImportReport {
  const end = text.lastIndexOf('\n');
  return end < 0 ? {} : JSON.parse(text.slice(text.lastIndexOf('\n', end - 1) + 1, end));
}

/** By XMLHttpRequest, because `fetch` does not tell how much has gone. The browser streams the files from disk. */
export function startImport(files: File[], folder: string): void {
  const form = new FormData();
  // A Maildir's names start with the time of delivery.
  for (const file of files.toSorted((a, b) => naturally(a.name, b.name))) form.append('file', file, pathOf(file));
  const request = new XMLHttpRequest();
  const show = (report: Partial<ImportRun>) => importRun.set({ folder, stop: () => request.abort(), ...report });
  const warn = (event: Event) => event.preventDefault();

  request.open('POST', `/api/import?${new URLSearchParams({ folder })}`);
  for (const header of Object.entries(accountHeaders())) request.setRequestHeader(...header);
  request.upload.onprogress = ({ loaded, total }) => show({ isUploading: true, share: loaded / (total || 1) });
  request.onprogress = () => request.status === 200 && show(lastReport(request.responseText));
  request.onloadend = () => {
    window.removeEventListener('beforeunload', warn);
    const { status, responseText } = request;
    answered(status);
    const { result, problem } =
      status === 200 ? lastReport(responseText) : { result: undefined, problem: responseText };
    show(result ? { result } : { problem: problem || CUT_SHORT });
    notify({ text: result ? `Imported ${counted(result.added, 'message')}.` : 'The import did not finish.' });
  };
  window.addEventListener('beforeunload', warn);
  show({ isUploading: true, share: 0 });
  request.send(form);
}
