import { MailhouseError, SourceError, type SourcePosition } from '@mailhouse/core/errors';
import { checkWebForm } from '@mailhouse/core/forms/web-forms';
import { useEffect, useMemo, useState } from 'react';
import { previewOf, type Trial } from './preview.ts';

export interface Fault {
  reason: string;
  position?: SourcePosition;
}

function faultOf(error: unknown): Fault {
  if (error instanceof SourceError) return { reason: error.reason, position: error.position };
  if (error instanceof MailhouseError) return { reason: error.message };
  throw error;
}

/** While the text has a fault that stops it from running, the last output stays. */
export function usePreview({ name, text, set, samples, width }: Trial): { output: string; fault?: Fault } {
  const [tried, setTried] = useState<{ output: string; fault?: Fault }>({ output: '' });
  useEffect(() => {
    let isWanted = true;
    previewOf({ name, text, set, samples, width }).then(
      (output) => isWanted && setTried({ output }),
      (error) => isWanted && setTried(({ output }) => ({ output, fault: faultOf(error) })),
    );
    return () => {
      isWanted = false;
    };
  }, [name, text, set, samples, width]);

  const refusal = useMemo(() => {
    try {
      checkWebForm(name, text);
      return undefined;
    } catch (error) {
      return faultOf(error);
    }
  }, [name, text]);
  return { output: tried.output, fault: refusal ?? tried.fault };
}
