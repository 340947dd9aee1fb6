import { ADDRESS_FORMAT, addressComponents, printTexts, textSwitches } from './formatting/text-formats.ts';
import { defineCommand } from './framework/command.ts';

const usage = '[switches] addrs ...';

export default defineCommand({
  usage,
  switches: textSwitches,
  async run(session, args) {
    const texts = args.operands.flatMap(addressComponents);
    await printTexts(session, args, { texts, defaultFormat: ADDRESS_FORMAT, usage });
    return texts.some(({ error }) => error) ? 1 : 0;
  },
});
