import { formatDate } from '@mailhouse/core/date/format-date';
import { compileFormat } from '@mailhouse/core/format/format';
import type { FormatEnvironment } from '@mailhouse/core/format/machine';
import { scanLines } from '@mailhouse/core/format/scan-line';
import { builtInForms } from '@mailhouse/core/forms/built-in-forms';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { profileOf } from '@mailhouse/core/profile/profile';
import { disarmControls } from '@mailhouse/core/text/control-characters';
import { UTF8 } from '@mailhouse/core/text/display-charset';
import { toReadable } from '@mailhouse/core/text/lossless';
import type { FormSet, MessageHead, Sample } from '../../replica/forms.ts';

export const readable = (text: string) => disarmControls(toReadable(text));

export function environmentOf({ identity, profile }: FormSet): FormatEnvironment {
  return { identity, profile: profileOf(profile), now: Math.floor(Date.now() / 1000), charset: UTF8 };
}

export function sourceOf({ bytes }: MessageHead): ByteSource {
  return bytesSource(Uint8Array.from(atob(bytes), (character) => character.charCodeAt(0)));
}

/** The user's own form of that name, or else ours. */
export function formText({ forms }: FormSet, name: string): string | undefined {
  return forms.find((form) => form.name === name)?.text ?? builtInForms.get(name);
}

/** Gives the line that scan prints for a message. */
export function scanner(form: { name: string; text: string }, set: FormSet, width: number) {
  const environment = environmentOf(set);
  const lineOf = scanLines(compileFormat(form.text, form.name, environment), width);
  const dtimenow = formatDate(environment.now, -new Date().getTimezoneOffset());
  return (sample: Sample & { isCurrent?: boolean }): string => {
    const { folder, number, size, snippet, modified, isUnseen, isCurrent = false } = sample;
    if (size === 0) return '';
    const components = new Map(Object.entries({ folder, snippet, dtimenow }));
    return lineOf(sourceOf(sample), {
      number,
      size,
      cur: Number(isCurrent),
      unseen: Number(isUnseen),
      fallbackDate: () => modified,
      component: (name) => components.get(name),
    });
  };
}
