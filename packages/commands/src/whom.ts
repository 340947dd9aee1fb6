import { MailhouseError } from '@mailhouse/core/errors';
import { draftChoice, draftFile, draftMessage } from './drafting/draft-place.ts';
import { defineCommand } from './framework/command.ts';
import { aliasWords, profileWords, runStep } from './posting/own-procs.ts';
import { aliasSwitch, switchWords, transportSwitches } from './posting/switches.ts';
import { whichDraftSwitches } from './sending/chosen-drafts.ts';

const forPost = {
  ...aliasSwitch,
  check: { negatable: true, help: 'Ask the server whether it takes each address.' },
  ...transportSwitches,
  certverify: { ...transportSwitches.certverify, shortest: 2 },
} as const;

export default defineCommand({
  usage: '[switches] [file]',
  switches: { ...whichDraftSwitches, ...forPost },
  async run(session, args) {
    const { host } = session;
    const { folder, message } = draftChoice(session, args);
    const [name, ...more] = [...args.operands, ...(message === undefined ? [] : [message])];
    if (more.length > 0) throw new MailhouseError('invalid', 'only one draft at a time!');
    const isFile = folder === undefined || name?.includes('/');
    const { path } = isFile ? draftFile(session, name) : await draftMessage(session, folder, name ?? 'cur');
    return runStep(session, 'postproc', [
      '-whom',
      ...profileWords(session, ['credentials']),
      ...switchWords(args.given, forPost),
      ...aliasWords(session),
      ...(Number(host.environment('mhdist') ?? 0) === 0 ? [] : ['-dist']),
      path,
    ]);
  },
});
