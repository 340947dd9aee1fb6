import { useState } from 'react';
import { longDate } from '../platform/text/dates.ts';
import { Button } from './button.tsx';
import { Modal } from './modal.tsx';
import pane from './pane.module.css';

interface Props {
  title: string;
  /** On the button that takes a typed time. */
  verb: string;
  choose(at: number): void;
  close(): void;
}

function morningAfter(days: number): number {
  const date = new Date();
  date.setDate(date.getDate() + days);
  return date.setHours(8, 0, 0, 0);
}

/** Asks for a time to come, in milliseconds. */
export function TimeDialog({ title, verb, choose, close }: Props) {
  const [typed, setTyped] = useState('');
  const at = new Date(typed).getTime();
  const take = (time: number) => {
    close();
    choose(time);
  };
  const choices = {
    'In an hour': Date.now() + 3_600_000,
    'Tomorrow morning': morningAfter(1),
    'Monday morning': morningAfter((8 - new Date().getDay()) % 7 || 7),
  };
  const button = (
    <Button look="primary" disabled={!(at > Date.now())} onClick={() => take(at)}>
      {verb}
    </Button>
  );
  return (
    <Modal title={title} close={close} buttons={button}>
      {Object.entries(choices).map(([name, time]) => (
        <Button key={name} look="outline" onClick={() => take(time)}>
          {name} ({longDate(time / 1000)})
        </Button>
      ))}
      <label>
        Another time
        <input
          className={pane.input}
          type="datetime-local"
          max="9998-12-31T23:59"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      </label>
      {at <= Date.now() && <p role="alert">That time has passed.</p>}
    </Modal>
  );
}
