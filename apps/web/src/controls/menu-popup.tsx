import { Menu } from '@base-ui/react/menu';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { useIsMhView } from '../platform/appearance/view.ts';
import popup from './popup.module.css';

export interface MenuAction {
  title: string;
  icon: LucideIcon;
  /** The everyday view lists it last, under "Advanced". */
  isAdvanced?: boolean;
  run(): void;
}

interface Props extends Pick<ComponentProps<typeof Menu.Positioner>, 'anchor' | 'align' | 'collisionAvoidance'> {
  label: string;
  /** A line parts each from the next. */
  groups: readonly (readonly MenuAction[])[];
  /** Further items. */
  children?: ReactNode;
}

const itemOf = ({ title, icon: Icon, run }: MenuAction) => (
  <Menu.Item key={title} className={popup.item} onClick={run}>
    <Icon />
    {title}
  </Menu.Item>
);

/** What every menu shows when it is open. It belongs in a `Menu.Root`. */
export function MenuPopup({ label, groups, children, ...place }: Props) {
  const isMhView = useIsMhView();
  const advanced = groups.flat().filter(({ isAdvanced }) => isAdvanced && !isMhView);
  const plain = groups.map((group) => group.filter((action) => !advanced.includes(action)));
  return (
    // It opens outside every landmark, so it is one itself.
    <Menu.Portal role="region" aria-label={label}>
      <Menu.Positioner positionMethod="fixed" sideOffset={4} {...place}>
        <Menu.Popup className={popup.menu} aria-label={label}>
          {plain
            .filter((group) => group.length > 0)
            .map((group, at) => [at > 0 && <Menu.Separator key="line" className={popup.line} />, group.map(itemOf)])}
          {children}
          {advanced.length > 0 && (
            <Menu.Group>
              <Menu.GroupLabel className={popup.heading}>Advanced</Menu.GroupLabel>
              {advanced.map(itemOf)}
            </Menu.Group>
          )}
        </Menu.Popup>
      </Menu.Positioner>
    </Menu.Portal>
  );
}
