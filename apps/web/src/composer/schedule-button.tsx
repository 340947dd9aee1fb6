import { Dialog } from '@base-ui/react/dialog';
import { Clock } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../controls/button.tsx';
import pane from '../controls/pane.module.css';
import popup from '../controls/popup.module.css';
import { longDate } from '../text/dates.ts';

interface Props {
  disabled: boolean;
  schedule(at: number): void;
}

function morningAfter(days: number): number {
  const date = new Date();
  date.setDate(date.getDate() + days);
  return date.setHours(8, 0, 0, 0);
}

export function ScheduleButton({ disabled, schedule }: Props) {
  const [isOpen, setOpen] = useState(false);
  const [typed, setTyped] = useState('');
  const at = new Date(typed).getTime();
  const choose = (time: number) => {
    setOpen(false);
    schedule(time);
  };
  const choices = {
    'In an hour': Date.now() + 3_600_000,
    'Tomorrow morning': morningAfter(1),
    'Monday morning': morningAfter((8 - new Date().getDay()) % 7 || 7),
  };
  return (
    <Dialog.Root open={isOpen} onOpenChange={setOpen}>
      <Dialog.Trigger render={<Button icon={Clock} label="Schedule" disabled={disabled} />} />
      <Dialog.Portal>
        <Dialog.Backdrop className={popup.backdrop} />
        <Dialog.Popup className={popup.dialog}>
          <Dialog.Title>Send later</Dialog.Title>
          {Object.entries(choices).map(([name, time]) => (
            <Button key={name} look="outline" onClick={() => choose(time)}>
              {name} ({longDate(time / 1000)})
            </Button>
          ))}
          <label>
            Another time
            <input
              className={pane.input}
              type="datetime-local"
              value={typed}
              onChange={(event) => setTyped(event.target.value)}
            />
          </label>
          {at <= Date.now() && <p role="alert">That time has passed.</p>}
          <div className={popup.buttons}>
            <Dialog.Close render={<Button look="outline">Cancel</Button>} />
            <Button look="primary" disabled={!(at > Date.now())} onClick={() => choose(at)}>
              Schedule
            </Button>
          </div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
