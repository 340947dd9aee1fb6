import { MailhouseError } from '@mailhouse/core/errors';
import { DEFAULT_SCAN_FORMAT } from '@mailhouse/core/forms/scan-forms';
import type { Row } from '@mailhouse/core/sync/feed';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { notify } from '../../platform/notices/notices.ts';
import { useObserved } from '../../platform/state/observable.ts';
import type { FormSet } from '../../replica/forms.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useHead } from './heads.ts';
import styles from './scan-line.module.css';
import { formText, readable, scanner } from './scanner.ts';

const FRESH_MS = 5000;
let askedAt = 0;

function useColumns() {
  const line = useRef<HTMLPreElement>(null);
  const [columns, setColumns] = useState(80);
  useLayoutEffect(() => {
    const element = line.current;
    if (!element) return;
    const observer = new ResizeObserver(() => {
      const column = Number.parseFloat(getComputedStyle(element).minWidth);
      setColumns(Math.max(1, Math.floor(element.clientWidth / column)));
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return { line, columns };
}

/** A form that has a fault shows that, with the number, so that the message can still be found. */
function lineMaker(name: string, set: FormSet, columns: number): ReturnType<typeof scanner> {
  let lineOf: ReturnType<typeof scanner> | undefined;
  return (sample) => {
    try {
      lineOf ??= scanner({ name, text: formText(set, name) ?? DEFAULT_SCAN_FORMAT }, set, columns);
      return readable(lineOf(sample)).trimEnd() || String(sample.number);
    } catch (error) {
      if (error instanceof MailhouseError) return `${sample.number} ${error.message}`;
      throw error;
    }
  };
}

/** A row's text as scan prints it, in the place of the row's own cells. The open message is `cur`. */
export default function ScanLine({ row, isUnseen, isOpen }: { row: Row; isUnseen: boolean; isOpen: boolean }) {
  const { forms } = useMail();
  const { set, listForm = '' } = useObserved(forms);
  // The terminal may have changed or removed the form, most likely while this window was not the one in use.
  useEffect(() => {
    const ask = () => {
      if (Date.now() - askedAt < FRESH_MS) return;
      askedAt = Date.now();
      forms.load().catch(() => {});
    };
    ask();
    window.addEventListener('focus', ask);
    return () => window.removeEventListener('focus', ask);
  }, [forms]);
  useEffect(() => {
    if (!set || formText(set, listForm) !== undefined || forms.get().listForm === undefined) return;
    forms.change({ listForm: undefined });
    notify({ text: `The form ${listForm} is gone, so the list has its usual look again.`, isAside: true });
  }, [forms, set, listForm]);
  const { line, columns } = useColumns();
  const lineOf = useMemo(() => set && lineMaker(listForm, set, columns), [listForm, set, columns]);
  const { folder, number } = row;
  const head = useHead(row);
  return (
    <pre ref={line} className={styles.line} data-unseen={isUnseen || undefined}>
      {lineOf?.({ ...head, folder, number, isUnseen, isCurrent: isOpen })}
    </pre>
  );
}
