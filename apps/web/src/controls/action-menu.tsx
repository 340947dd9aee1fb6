import { Menu } from '@base-ui/react/menu';
import { Ellipsis, type LucideIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from './button.tsx';
import { type MenuAction, MenuPopup } from './menu-popup.tsx';
import { useLayer } from './use-layer.ts';

interface Props {
  label: string;
  icon?: LucideIcon;
  actions?: readonly MenuAction[];
  /** Further items. */
  children?: ReactNode;
}

export function ActionMenu({ label, icon = Ellipsis, actions = [], children }: Props) {
  const [isOpen, setOpen] = useState(false);
  useLayer(() => setOpen(false), isOpen);
  return (
    <Menu.Root open={isOpen} onOpenChange={setOpen}>
      <Menu.Trigger render={<Button icon={icon} label={label} />} />
      <MenuPopup label={label} groups={[actions]} align="end">
        {children}
      </MenuPopup>
    </Menu.Root>
  );
}
