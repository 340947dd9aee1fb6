import { type SyntheticEvent, useEffect, useEffectEvent, useState } from 'react';
import { useIsOnline } from '../../replica/use-mail-state.ts';
import { passKeyOn } from './frame-page.ts';
import styles from './reader.module.css';

/**
 * WebKit neither asks the service worker for a frame that is sandboxed against scripts, nor runs the app's listeners
 * in one (WebKit bug 218086). There it is the frame's policy alone that stops whatever script the sanitiser missed.
 */
const IS_WEBKIT = /AppleWebKit\//.test(navigator.userAgent) && !/Chrom(?:e|ium)\//.test(navigator.userAgent);
const SANDBOX = `allow-same-origin allow-popups allow-popups-to-escape-sandbox${IS_WEBKIT ? ' allow-scripts' : ''}`;

interface Loaded {
  frame: HTMLIFrameElement;
  page: Document;
}

/**
 * A frame that is loaded once, for one message after another. It must keep its place among its siblings, since a
 * frame that is moved loads again. `wantedFor` is the mail that is waiting for it, if any.
 */
export function useFrame(src: string, wantedFor: object | undefined) {
  const [loaded, setLoaded] = useState<Loaded>();
  const [attempt, setAttempt] = useState(0);
  const [hasFailed, setFailed] = useState(false);
  const isOnline = useIsOnline();

  // Not every browser tells of a frame that failed to load, so one that was on its way in an outage counts as failed.
  if (!isOnline && !loaded && !hasFailed) setFailed(true);
  const retry = useEffectEvent(() => {
    if (loaded || !hasFailed) return;
    setFailed(false);
    setAttempt(attempt + 1);
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: the server's return is a reason to try again
  useEffect(() => {
    if (wantedFor) retry();
  }, [wantedFor, isOnline]);

  const onLoad = ({ currentTarget: frame }: SyntheticEvent<HTMLIFrameElement>) => {
    const page = frame.contentDocument;
    // A proxy's error page would come without the frame's policy.
    const isOurs = page?.documentElement.id === 'mail-frame';
    if (isOurs) page.addEventListener('keydown', passKeyOn);
    setLoaded(isOurs ? { frame, page } : undefined);
    setFailed(!isOurs);
  };
  const draw = (isShown: boolean) => (
    <iframe
      key={`${src} ${attempt}`}
      className={styles.frame}
      hidden={!isShown}
      title="Formatted text"
      sandbox={SANDBOX}
      src={src}
      onLoad={onLoad}
    />
  );
  return { loaded, hasFailed: hasFailed && !loaded, draw };
}
