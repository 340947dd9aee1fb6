import { composeDraft, forwardDraft, redistributeDraft, replyDraft } from '@mailhouse/core/draft/draft-form';
import { rawBody } from '@mailhouse/core/format/message-components';
import { formKind } from '@mailhouse/core/forms/web-forms';
import { readHeader } from '@mailhouse/core/message/header';
import { parseMhlForm } from '@mailhouse/core/mhl/form';
import { renderMhl } from '@mailhouse/core/mhl/render';
import { environmentOf, readable, scanner, sourceOf } from '../../mail/scan-lines/scanner.ts';
import type { FormSet, Sample } from '../../replica/forms.ts';

export interface Trial {
  name: string;
  text: string;
  set: FormSet;
  /** A scan format runs on them all, and any other form on the first. */
  samples: readonly Sample[];
  width: number;
}

const MOST_CHARACTERS = 100_000;

async function printed({ name, text, set, samples, width }: Trial): Promise<string> {
  const kind = formKind(name);
  if (kind === 'scan') return samples.map(scanner({ name, text }, set, width)).join('');
  const environment = environmentOf(set);
  const settings = { ...environment, findForm: () => text };
  if (name.startsWith('components')) return composeDraft(settings);

  const [sample] = samples;
  if (!sample) return '';
  const source = sourceOf(sample);
  if (name.startsWith('repl')) return replyDraft(source, settings, { group: name.startsWith('replgroup') });
  if (name.startsWith('forw')) return forwardDraft(source, settings, { inline: false });
  if (kind === 'draft') return redistributeDraft(source, settings);
  const form = parseMhlForm(text, name, environment);
  const header = readHeader(source);
  const { folder, number, size } = sample;
  const message = { fields: header.fields, body: rawBody(source, header), name: `${folder}:${number}`, size };
  let page = '';
  for (const piece of renderMhl(form, message, width)) {
    page += piece;
    if (page.length > MOST_CHARACTERS) break;
  }
  return page;
}

/** What the terminal would print. It is worked out here, with no request. */
export async function previewOf(trial: Trial): Promise<string> {
  return readable((await printed(trial)).slice(0, MOST_CHARACTERS));
}
