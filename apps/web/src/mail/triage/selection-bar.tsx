import { ListChecks, X } from 'lucide-react';
import { ActionMenu } from '../../controls/action-menu.tsx';
import { runAction } from '../../controls/actions/actions.ts';
import { Button } from '../../controls/button.tsx';
import pane from '../../controls/pane.module.css';
import { useLayer } from '../../controls/use-layer.ts';
import { useIsMhView } from '../../platform/appearance/view.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { commandsFor } from './commands.ts';
import { clearSelection, isGathering, selection } from './selection.ts';
import styles from './selection-bar.module.css';
import { Triage } from './triage.ts';

/** Takes the place of the header after it while messages are selected. */
export default function SelectionBar() {
  const mail = useMail();
  const selected = useObserved(selection);
  const isBusy = useObserved(isGathering);
  const isShown = selected.size > 0 || isBusy;
  useIsMhView();
  useLayer(clearSelection, isShown);
  if (!isShown) return null;

  const commands = commandsFor(() => new Triage({ mail }, [...selected.values()]));
  const { archive, refile, delete: discard, ...others } = commands;
  return (
    <fieldset className={`${pane.bar} ${styles.bar}`} aria-label="Selection">
      <Button icon={X} label="Select nothing" onClick={clearSelection} />
      <b aria-live="polite">
        {isBusy ? (
          'Selecting…'
        ) : (
          <>
            {selected.size.toLocaleString()}
            <span> selected</span>
          </>
        )}
      </b>
      <span className={pane.spacer} />
      {!isBusy && (
        <>
          <Button icon={ListChecks} label="Select all" onClick={() => runAction('select-all')} />
          {[archive, refile, discard].map(({ title, icon, run }) => (
            <Button key={title} icon={icon} label={`${title} the selection`} onClick={run} />
          ))}
          <ActionMenu label="More for the selection" actions={Object.values(others)} />
        </>
      )}
    </fieldset>
  );
}
