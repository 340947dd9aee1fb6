import { DATE_FORMAT, printTexts, textSwitches } from './formatting/text-formats.ts';
import { defineCommand } from './framework/command.ts';

const usage = '[switches] dates ...';

export default defineCommand({
  usage,
  switches: textSwitches,
  run: (session, args) =>
    printTexts(session, args, { texts: args.operands.map((text) => ({ text })), defaultFormat: DATE_FORMAT, usage }),
});
