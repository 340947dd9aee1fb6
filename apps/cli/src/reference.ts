import type { Switch } from '@mailhouse/commands/framework/switches';
import { GROUPS } from '@mailhouse/commands/registry';
import { type CatalogueEntry, OWN_COMMANDS } from './catalogue.ts';

const INTRODUCTION = `# Commands

<!-- Generated from the switch tables. Renew it with: npx vitest run apps/cli/src/reference.test.ts -u -->

Run an MH command as \`mailhouse scan\`, or through its link as \`scan\`:

\`\`\`sh
mailhouse link ~/bin                   # then put ~/bin first on PATH
source <(mailhouse completion bash)    # or zsh, after compinit
\`\`\`

The commands behave as those of nmh 1.8 do; [compatibility.md](compatibility.md) lists the differences. In all of them:

- A switch may be shortened while it stays unambiguous. Of a switch and its \`-no\` form, the last wins.
- \`-help\` lists the switches, and \`-version\` prints the version.
- The profile entry with the command's name gives default switches. A link of your own to one of the links, such as
  \`unread -> scan\`, has its own entry.
- \`+name\` is a folder in the mail directory, \`+./path\` and \`+/path\` one anywhere, and \`@name\` one in the current folder.
- \`MH\` names another profile, and \`MHCONTEXT\` another context.

| \`msgs\` | Selects |
|---|---|
| \`12\`, \`first\`, \`last\`, \`cur\` or \`.\`, \`prev\`, \`next\` | That message |
| \`3-last\`, \`all\` | The messages in the range |
| \`cur:5\`, \`cur:-5\`, \`last:5\` | Up to five messages, starting or ending there |
| \`cur=5\`, \`cur=-5\` | Only the fifth of those |
| \`unseen\`, \`unseen:3\`, \`unseen:-3\`, \`unseen=3\` | A sequence, its first or last three, its third |
| \`unseen:first\`, \`unseen:last\`, \`unseen:next\`, \`unseen:prev\` | One of its messages; the last two count from \`cur\` |
| \`notunseen\` | The messages outside it, if the profile has \`Sequence-Negation: not\` |
`;

/** The text of docs/commands.md. */
export function referencePage(commands: readonly CatalogueEntry[]): string {
  const own = OWN_COMMANDS.map(
    ({ name, usage, summary }) => `| \`${`mailhouse ${name} ${usage}`.trim()}\` | ${summary} |`,
  );
  const groups = GROUPS.map((group) => {
    const members = commands.filter((command) => command.group === group);
    return [`## ${group}\n`, ...members.map((command) => commandSection(command, commands))].join('\n');
  });
  return [INTRODUCTION, `## Mailhouse's own\n\n| Command | Does |\n|---|---|\n${own.join('\n')}\n`, ...groups].join(
    '\n',
  );
}

function commandSection(command: CatalogueEntry, commands: readonly CatalogueEntry[]): string {
  const { name, summary, usage } = command;
  const head = `### ${name}\n\n${summary}.\n\n    ${name} ${usage}\n`;
  const rows = switchRows(command);
  if (rows === '') return head;
  const first = commands.find((other) => switchRows(other) === rows);
  if (first && first !== command) return `${head}\nThe switches are those of [${first.name}](#${first.name}).\n`;
  return `${head}\n| Switch | Does |\n|---|---|\n${rows}\n`;
}

function switchRows({ switches }: CatalogueEntry): string {
  return Object.entries(switches)
    .filter(([name]) => name !== 'help' && name !== 'version')
    .map(([name, definition]) => `| ${[spelled(name, definition), definition.help].map(cell).join(' | ')} |`)
    .join('\n');
}

function spelled(name: string, { argument, optional, negatable }: Switch): string {
  if (argument === undefined) return `\`-${negatable ? '[no]' : ''}${name}\``;
  const word = optional ? `[${argument || name}]` : argument.trim();
  return `\`-${name} ${word}\`${negatable ? `, \`-no${name}\`` : ''}`;
}

function cell(text: string): string {
  return text.replaceAll('|', '\\|');
}
