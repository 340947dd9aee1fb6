import { draftComponents } from '@mailhouse/core/draft/form-input';
import { endLine } from '@mailhouse/core/format/scan-line';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { draftAnswer } from './drafting/answer.ts';
import { findOriginal } from './drafting/originals.ts';
import {
  addressSwitches,
  annotateSwitches,
  atfileSwitch,
  draftSwitches,
  draftWidth,
  formSwitch,
  layoutSwitches,
  switchComponents,
  whatnowSwitch,
} from './drafting/switches.ts';
import { compileForm } from './formatting/chosen-format.ts';
import { findForm } from './formatting/find-form.ts';
import { defineCommand } from './framework/command.ts';

export default defineCommand({
  usage: '[+folder] [msg] [switches]',
  switches: {
    ...annotateSwitches,
    ...draftSwitches,
    ...formSwitch,
    ...whatnowSwitch,
    ...addressSwitches,
    ...layoutSwitches,
    ...atfileSwitch,
    file: { argument: 'file', shortest: 4, help: 'Redistribute this file, which is in no folder.' },
  },
  async run(session, args) {
    const width = draftWidth(args);
    const originals = await findOriginal(session, args, args.only('file', 'only one file at a time!'));
    const form = await compileForm(session, findForm(session, args.switches.form ?? 'distcomps'));
    const component = draftComponents(switchComponents(session, args, 'nmh-'), originals.header);
    const text = endLine(form.run({ component, width, number: originals.selection?.numbers[0] }));
    return draftAnswer(session, args, {
      originals,
      alternate: originals.path,
      annotation: 'Resent',
      content: async () => [encodeLossless(text)],
    });
  },
});
