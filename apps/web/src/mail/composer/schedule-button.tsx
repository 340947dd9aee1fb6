import { Clock } from 'lucide-react';
import { useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { TimeDialog } from '../../controls/time-dialog.tsx';

interface Props {
  disabled: boolean;
  schedule(at: number): void;
}

export function ScheduleButton({ disabled, schedule }: Props) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={Clock} label="Schedule" aria-haspopup="dialog" disabled={disabled} onClick={() => setOpen(true)} />
      {isOpen && <TimeDialog title="Send later" verb="Schedule" choose={schedule} close={() => setOpen(false)} />}
    </>
  );
}
