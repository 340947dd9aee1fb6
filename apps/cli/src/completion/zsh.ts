import { type CatalogueEntry, completableSwitches, OWN_COMMANDS } from '../catalogue.ts';
import { kindCases, listFoldersLine, listSequencesLine, quoted } from './shell-words.ts';

export function zshCompletion(program: string, commands: readonly CatalogueEntry[]): string {
  const summaries = [...OWN_COMMANDS, ...commands].map(({ name, summary }) => quoted(`${name}:${summary}`));
  const switchCases = commands.map((command) => {
    const described = completableSwitches(command).map(({ word, help }) => quoted(`${word}:${help}`));
    return `        ${command.name}) choices=(${described.join(' ')}) ;;`;
  });
  return `# Completion for Mailhouse. Load it, after compinit, with: source <(mailhouse completion zsh)

_mailhouse() {
  local command=\${words[1]:t} kind=operand
  local -a choices
  if [[ $command == mailhouse ]]; then
    if ((CURRENT == 2)); then
      choices=(${summaries.join(' ')})
      _describe command choices
      return
    fi
    command=$words[2]
  fi
  case "$command $words[CURRENT-1]" in
${kindCases(commands)}
  esac
  case "\${kind}:$PREFIX" in
    operand*:-*)
      case $command in
${switchCases.join('\n')}
      esac
      _describe switch choices ;;
    folder:* | operand*:+*) compadd -- \${(f)"$(${listFoldersLine(program)})"} ;;
    *file:*) _files ;;
    sequence:*) compadd -- \${(f)"$(${listSequencesLine(program)})"} ;;
    operand:*) compadd -- all first last next prev \${(f)"$(${listSequencesLine(program)})"} ;;
  esac
}

compdef _mailhouse mailhouse ${commands.map(({ name }) => name).join(' ')}
`;
}
