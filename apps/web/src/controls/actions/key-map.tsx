import { Fragment } from 'react';
import { Modal } from '../modal.tsx';
import { useOfferedActions } from './actions.ts';
import styles from './key-map.module.css';

export function KeyMap({ close }: { close(): void }) {
  const actions = useOfferedActions().filter(({ keys }) => keys?.length);
  return (
    <Modal title="Keys" closeLabel="Close" isWide close={close}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it */}
      <section className={styles.map} aria-label="The keys that work now" tabIndex={0}>
        <dl>
          {actions.map(({ id, title, keys = [] }) => (
            <div key={id}>
              <dt>{title}</dt>
              <dd>
                {keys.map((key, at) => (
                  <Fragment key={key}>
                    {at > 0 && ' or '}
                    <kbd>{key.replace('Escape', 'Esc')}</kbd>
                  </Fragment>
                ))}
              </dd>
            </div>
          ))}
        </dl>
        <p>
          In the list, the arrows, Home and End move, and with Shift they select. An open message adds more keys. In a
          draft, Ctrl+Enter sends, and Esc saves and closes.
        </p>
      </section>
    </Modal>
  );
}
