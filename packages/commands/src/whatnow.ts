import { MailhouseError } from '@mailhouse/core/errors';
import { draftChoice, draftFile, draftMessage } from './drafting/draft-place.ts';
import { draftSwitches, type Given } from './drafting/switches.ts';
import { defineCommand } from './framework/command.ts';
import type { Session } from './framework/session.ts';
import { Conversation } from './whatnow/conversation.ts';

export default defineCommand({
  usage: '[switches] [file]',
  switches: {
    ...draftSwitches,
    prompt: { argument: 'string', shortest: 4, help: 'Prompt with this, not with "What now?".' },
  },
  async run(session, args) {
    const { host } = session;
    if (args.operands.length > 1) throw new MailhouseError('invalid', 'only one draft at a time!');
    const draft = args.operands[0] ?? (host.environment('mhdraft') || (await currentDraft(session, args)));
    const isEdited = args.lastOf('editor', 'noedit') !== 'noedit';
    const editor = isEdited ? (args.switches.editor ?? host.environment('mheditor')) : undefined;
    return new Conversation(session, draft).hold(args.switches.prompt ?? '\nWhat now? ', editor);
  },
});

async function currentDraft(session: Session, args: Given): Promise<string> {
  const { folder, message } = draftChoice(session, args);
  if (folder === undefined) return draftFile(session, message).path;
  return (await draftMessage(session, folder, message ?? 'cur')).path;
}
