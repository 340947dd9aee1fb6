import { type CatalogueEntry, completableSwitches, OWN_COMMANDS } from '../catalogue.ts';
import { kindCases, listFoldersLine, listSequencesLine } from './shell-words.ts';

export function bashCompletion(program: string, commands: readonly CatalogueEntry[]): string {
  const names = commands.map(({ name }) => name).join(' ');
  const switchCases = commands.map((command) => {
    const words = completableSwitches(command).map(({ word }) => word);
    return `        ${command.name}) _mailhouse_offer < <(printf '%s\\n' ${words.join(' ')}) ;;`;
  });
  return `# Completion for Mailhouse. Load it with: source <(mailhouse completion bash)

# Offers the lines of its input. Not compgen -W, which would run what a folder's name contains.
_mailhouse_offer() {
  local line
  while IFS= read -r line; do
    printf -v line %q "$line"
    if [[ $line == "$word"* ]]; then COMPREPLY+=("$line"); fi
  done
}

_mailhouse() {
  local command=\${1##*/} word=$2 kind=operand
  COMPREPLY=()
  if [[ $command == mailhouse ]]; then
    if ((COMP_CWORD == 1)); then
      _mailhouse_offer < <(printf '%s\\n' ${OWN_COMMANDS.map(({ name }) => name).join(' ')} ${names})
      return
    fi
    command=\${COMP_WORDS[1]}
  fi
  case "$command $3" in
${kindCases(commands)}
  esac
  case $kind:$word in
    operand*:-*)
      case $command in
${switchCases.join('\n')}
      esac ;;
    folder:* | operand*:+*) _mailhouse_offer < <(${listFoldersLine(program)}) ;;
    *file:*) compopt -o default 2>/dev/null ;;
    sequence:*) _mailhouse_offer < <(${listSequencesLine(program)}) ;;
    operand:*) _mailhouse_offer < <(printf '%s\\n' all first last next prev; ${listSequencesLine(program)}) ;;
  esac
}

complete -F _mailhouse mailhouse ${names}
`;
}
