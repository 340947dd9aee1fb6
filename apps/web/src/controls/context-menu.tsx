import { Menu } from '@base-ui/react/menu';
import { useLayoutEffect, useMemo } from 'react';
import type { MenuPlace } from './menu-place.ts';
import { type MenuAction, MenuPopup } from './menu-popup.tsx';
import { useLayer } from './use-layer.ts';

interface Props {
  label: string;
  place: MenuPlace;
  groups: readonly (readonly MenuAction[])[];
  close(): void;
}

/** Near an edge the menu slides along it, so that all of it shows. */
const SHIFTING = { side: 'shift', align: 'shift' } as const;

/** A menu at the pointer, open for as long as it is mounted. Base UI's own would have to wrap the list from the start. */
export function ContextMenu({ label, place, groups, close }: Props) {
  useLayer(close);
  const anchor = useMemo(() => ({ getBoundingClientRect: () => new DOMRect(place.x, place.y) }), [place]);
  useLayoutEffect(() => {
    place.element.toggleAttribute('data-has-menu', true);
    return () => place.element.removeAttribute('data-has-menu');
  }, [place]);
  return (
    <Menu.Root open onOpenChange={close}>
      <MenuPopup label={label} groups={groups} anchor={anchor} align="start" collisionAvoidance={SHIFTING} />
    </Menu.Root>
  );
}
