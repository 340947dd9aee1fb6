import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { isRefusal } from './api.ts';

const RETRY_MS = 3000;

interface Answered<T> {
  /** The latest, which may be to an earlier question. */
  answer?: T;
  error?: unknown;
}

/**
 * Keeps an answer from the server current, with one request at a time. `question` is any text that changes when the
 * answer may have, or undefined to ask nothing. An answer with work remaining is asked for again after `pauseMs`.
 */
export function useAnswer<T extends { remaining: number }>(
  question: string | undefined,
  ask: () => Promise<T>,
  pauseMs = 1000,
): Answered<T> {
  const [last, setLast] = useState<Answered<T> & { question?: string }>({});
  const isAsking = useRef(false);
  const send = useEffectEvent(async () => {
    if (isAsking.current) return;
    isAsking.current = true;
    const outcome = await ask().then(
      (answer) => ({ answer }),
      (error: unknown) => ({ answer: last.answer, error }),
    );
    isAsking.current = false;
    setLast({ ...outcome, question });
  });

  useEffect(() => {
    if (question === undefined) return;
    if (question !== last.question) return void send();
    if (last.error ? isRefusal(last.error) : !last.answer?.remaining) return;
    const timer = setTimeout(() => void send(), last.error ? RETRY_MS : pauseMs);
    return () => clearTimeout(timer);
  }, [question, last, pauseMs]);
  return last;
}
