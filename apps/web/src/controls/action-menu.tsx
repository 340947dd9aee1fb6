import { Menu } from '@base-ui/react/menu';
import { Ellipsis, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button.tsx';
import popup from './popup.module.css';

interface Props {
  label: string;
  actions: readonly { title: string; icon: LucideIcon; run(): void }[];
  /** Further items. */
  children?: ReactNode;
}

export function ActionMenu({ label, actions, children }: Props) {
  return (
    <Menu.Root>
      <Menu.Trigger render={<Button icon={Ellipsis} label={label} />} />
      <Menu.Portal>
        <Menu.Positioner align="end" sideOffset={4}>
          <Menu.Popup className={popup.menu}>
            {actions.map(({ title, icon: Icon, run }) => (
              <Menu.Item key={title} className={popup.item} onClick={run}>
                <Icon />
                {title}
              </Menu.Item>
            ))}
            {children}
          </Menu.Popup>
        </Menu.Positioner>
      </Menu.Portal>
    </Menu.Root>
  );
}
