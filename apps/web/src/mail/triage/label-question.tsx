import { isFreeSequence, spellLabel } from '@mailhouse/core/names/label-spelling';
import { MOST_SEQUENCE_CHARACTERS } from '@mailhouse/core/sequences/sequence-name';
import type { Layout } from '@mailhouse/core/sync/feed';
import { Check, Minus, Plus, Tag as TagIcon } from 'lucide-react';
import { useMemo } from 'react';
import { Modal } from '../../controls/modal.tsx';
import { Picker } from '../../controls/picker.tsx';
import { useIsMhView, useWords } from '../../platform/appearance/view.ts';
import { labelMeant } from '../../platform/text/meant-names.ts';
import { labelTitle } from '../../platform/text/titles.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout } from '../../replica/use-mail-state.ts';
import { labelsInUse } from './labels-in-use.ts';
import { isTag, Tag } from './tags.tsx';
import type { Triage } from './triage.ts';

/** Two sequences may read as one label, if the profile changed between their making. So this goes by title. */
function surveyOf(triage: Triage, layout: Layout) {
  const { targets } = triage;
  const carried = new Set(targets.flatMap(({ sequences }) => sequences));
  const counts = new Map<string, number>();
  for (const { sequences } of targets) {
    for (const title of new Set(sequences.filter((name) => isTag(layout, name)).map(labelTitle)))
      counts.set(title, (counts.get(title) ?? 0) + 1);
  }
  return { carried, shareOf: (name: string) => (counts.get(labelTitle(name)) ?? 0) / targets.length };
}

/** Puts a label on the messages, or takes off one that they all have. */
export function LabelQuestion({ triage, close }: { triage: Triage; close(): void }) {
  const mail = useMail();
  const layout = useLayout();
  const say = useWords();
  const isMhView = useIsMhView();
  const { carried, shareOf } = useMemo(() => surveyOf(triage, layout), [triage, layout]);
  const inUse = useMemo(() => labelsInUse(mail.state, carried), [mail, carried]);
  const listed = new Map(inUse.map((name) => [labelTitle(name), name]));
  const noun = say('label', 'sequence');

  const meant = (typed: string) => {
    const name = labelMeant(layout, inUse, typed);
    if (name === undefined) return { fault: `A ${noun} is one line of text.` };
    if (name.length > MOST_SEQUENCE_CHARACTERS) return { fault: `That name is too long for a ${noun}.` };
    return { name: listed.get(labelTitle(name)) ?? name };
  };
  const pick = (name: string) => {
    const title = labelTitle(name);
    close();
    // One that the profile has since made unusable in nmh is not spread further.
    if (shareOf(name) < 1) triage.tag(isFreeSequence(layout, name) ? name : (spellLabel(layout, title) ?? name), true);
    else for (const each of inUse) if (carried.has(each) && labelTitle(each) === title) triage.tag(each, false);
  };
  return (
    <Modal title={`Put on or take off a ${noun}`} close={close}>
      <Picker
        label={say('Label', 'Sequence')}
        placeholder={`Find a ${noun}, or name a new one`}
        choices={[...listed].map(([title, name]) => ({ name, title, also: isMhView ? name : undefined }))}
        meant={meant}
        pick={pick}
        hintFor={(name) => isMhView && labelTitle(name) !== name && name}
        draw={(name, isNew) => {
          const share = isNew ? 0 : shareOf(name);
          const Icon = isNew ? Plus : share === 1 ? Check : share > 0 ? Minus : TagIcon;
          return (
            <>
              <Icon />
              {isNew ? `New ${noun} ` : share === 1 && 'Take off '}
              <Tag name={name} />
            </>
          );
        }}
      />
    </Modal>
  );
}
