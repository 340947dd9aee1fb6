import { useEffectEvent, useLayoutEffect } from 'react';
import { openLayer } from '../platform/routes/history.ts';
import { ignoreSecondTap } from './second-tap.ts';

/** For whatever lies over the view, such as a dialog or a menu: Back closes it, and no double tap falls through it. */
export function useLayer(close: () => void, isOpen = true): void {
  const onBack = useEffectEvent(close);
  useLayoutEffect(() => {
    if (!isOpen) return;
    const remove = openLayer(() => onBack());
    return () => {
      remove();
      ignoreSecondTap();
    };
  }, [isOpen]);
}
