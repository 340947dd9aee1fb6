import { type FormEvent, useId, useState } from 'react';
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

const PASSED = 'That time has passed.';

function morningAfter(days: number): number {
  const date = new Date();
  date.setDate(date.getDate() + days);
  return date.setHours(8, 0, 0, 0);
}

/** Asks for a time to come, in milliseconds. */
export function TimeDialog({ title, verb, choose, close }: Props) {
  const formId = useId();
  const [problem, setProblem] = useState<string>();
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
  const onSubmit = (event: FormEvent) => {
    event.preventDefault();
    // The dialog may be drawn inside another form, such as the composer's.
    event.stopPropagation();
    if (at > Date.now()) take(at);
    else setProblem(Number.isNaN(at) ? 'Give both a day and a time.' : PASSED);
  };
  const button = (
    <Button type="submit" form={formId} look="primary">
      {verb}
    </Button>
  );
  const told = at <= Date.now() ? PASSED : problem;
  return (
    <Modal title={title} close={close} buttons={button}>
      {Object.entries(choices).map(([name, time]) => (
        <Button key={name} look="outline" onClick={() => take(time)}>
          {name} ({longDate(time / 1000)})
        </Button>
      ))}
      <form id={formId} noValidate onSubmit={onSubmit}>
        <label>
          Another time
          <input
            className={pane.input}
            type="datetime-local"
            max="9998-12-31T23:59"
            value={typed}
            onChange={({ target }) => {
              setTyped(target.value);
              setProblem(undefined);
            }}
          />
        </label>
      </form>
      {told && <p role="alert">{told}</p>}
    </Modal>
  );
}
