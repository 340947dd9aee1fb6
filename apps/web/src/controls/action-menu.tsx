import { Menu } from '@base-ui/react/menu';
import { Ellipsis, type LucideIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from './button.tsx';
import popup from './popup.module.css';
import { useLayer } from './use-layer.ts';

interface Props {
  label: string;
  icon?: LucideIcon;
  actions?: readonly { title: string; icon: LucideIcon; run(): void }[];
  /** Further items. */
  children?: ReactNode;
}

export function ActionMenu({ label, icon = Ellipsis, actions = [], children }: Props) {
  const [isOpen, setOpen] = useState(false);
  useLayer(() => setOpen(false), isOpen);
  return (
    <Menu.Root open={isOpen} onOpenChange={setOpen}>
      <Menu.Trigger render={<Button icon={icon} label={label} />} />
      {/* It opens outside every landmark, so it is one itself. */}
      <Menu.Portal role="region" aria-label={label}>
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
