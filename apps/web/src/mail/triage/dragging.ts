import type { DragEvent } from 'react';
import { counted } from '../../platform/text/sizes.ts';
import styles from './dragging.module.css';
import type { Triage } from './triage.ts';

const TYPE = 'application/x-mailhouse-messages';

let dragged: Triage | undefined;

export function startDrag({ dataTransfer }: DragEvent, triage: Triage): void {
  dragged = triage;
  dataTransfer.effectAllowed = 'copyMove';
  dataTransfer.setData(TYPE, 'messages');
  const label = Object.assign(document.createElement('div'), {
    className: styles.label,
    textContent: counted(triage.targets.length, 'message'),
  });
  dataTransfer.setDragImage(document.body.appendChild(label), -8, -8);
  setTimeout(() => label.remove());
}

export function endDrag(): void {
  dragged = undefined;
}

/** The properties of an element that takes dragged messages into a folder. With Ctrl or Alt they are linked. */
export function dropInto(folder: string) {
  const isOurs = ({ dataTransfer }: DragEvent) => dragged !== undefined && dataTransfer.types.includes(TYPE);
  const links = ({ ctrlKey, altKey }: DragEvent) => ctrlKey || altKey;
  const light = ({ currentTarget }: DragEvent, isOn: boolean) => currentTarget.toggleAttribute('data-drop', isOn);
  const hover = (event: DragEvent) => {
    if (!isOurs(event)) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = links(event) ? 'copy' : 'move';
    light(event, true);
  };
  return {
    onDragEnter: hover,
    onDragOver: hover,
    onDragLeave: (event: DragEvent) => light(event, false),
    onDrop(event: DragEvent) {
      if (!isOurs(event)) return;
      event.preventDefault();
      light(event, false);
      if (links(event)) dragged?.link([folder]);
      else dragged?.refile(folder);
      endDrag();
    },
  };
}
