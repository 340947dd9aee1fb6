import type { LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';
import styles from './button.module.css';

interface Look {
  look?: 'quiet' | 'outline' | 'primary' | 'link';
  icon?: LucideIcon;
  /** The name of a button that shows only its icon. */
  label?: string;
}

export function Button({ look = 'quiet', icon: Icon, label, children, ...rest }: Look & ComponentProps<'button'>) {
  return (
    <button type="button" aria-label={label} title={label} {...rest} className={styles.button} data-look={look}>
      {Icon && <Icon />}
      {children && <span>{children}</span>}
    </button>
  );
}

export function LinkButton({ look = 'quiet', icon: Icon, label, href, children, ...rest }: Look & ComponentProps<'a'>) {
  return (
    <a href={href} aria-label={label} title={label} {...rest} className={styles.button} data-look={look}>
      {Icon && <Icon />}
      {children && <span>{children}</span>}
    </a>
  );
}
