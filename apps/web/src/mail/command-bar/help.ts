import type { Catalogue } from './console.ts';

/** What a line asks for help with: a command, or the bar itself if empty. Undefined if it asks for none. */
export function helpTopic(line: string): string | undefined {
  const [asked, topic = ''] = /^(?:help|man|\?)(?:\s+(\S+))?$/i.exec(line.trim()) ?? [];
  return asked && topic;
}

/** Made on the device, so it is there offline too. `table` is for a fixed-width font. */
export function helpOn(topic: string, catalogue: Catalogue): { paragraphs: string[]; table?: string } {
  const command = catalogue.find(({ name }) => name === topic.toLowerCase());
  if (command) {
    const rows = command.switches.map(({ name, argument, help }) => ({ usage: `-${name} ${argument ?? ''}`, help }));
    const width = Math.max(...rows.map(({ usage }) => usage.length));
    const table = [
      `${command.name} ${command.usage}`,
      ...rows.map(({ usage, help }) => `  ${usage.padEnd(width)}  ${help}`),
    ];
    return { paragraphs: [command.summary], table: table.join('\n') };
  }
  const names = catalogue.map(({ name }) => name).sort();
  return {
    paragraphs: [
      ...(topic ? [`No command here is called “${topic}”.`] : []),
      'Type a word to find an action, such as move, label or unread, or the name of a folder to go there. ' +
        'The arrow keys choose, and Enter takes the marked line. “keys” shows all the shortcuts.',
      'MH commands run here too, as in “scan last:20” or “refile 12 +work”. Tab completes them, Up brings back an ' +
        'earlier line, and “help refile” explains one.',
      names.length > 0 ? `The commands: ${names.join(', ')}.` : 'Their list comes when the server can be reached.',
    ],
  };
}
