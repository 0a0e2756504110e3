// Each script holds the table of states, and walks the words before the cursor through it in the same way.
import type { Command, Option } from 'commander';
import { listVisibleCommands } from '../shell/command';

export type ShellName = 'bash' | 'elvish' | 'fish' | 'powershell' | 'zsh';

export type Candidate = readonly [word: string, description: string];

/**
 * What may be typed next in each state. A state is the commands so far, such as `dsc config get`, and then an option
 * that still needs its value, such as `dsc config get -o`. Where there is no candidate, a shell offers files.
 */
export type States = readonly (readonly [state: string, candidates: readonly Candidate[]])[];

const namesOf = ({ short, long }: Option): string[] => [short, long].filter((name) => name !== undefined);

const offer = (choices: readonly string[] = []): Candidate[] => choices.map((choice) => [choice, '']);

export function listStates(program: Command): States {
  return listVisibleCommands(program).flatMap(({ words, command, options, subcommands }): States => {
    const state = words.join(' ');
    const candidates = [
      ...subcommands.map((each): Candidate => [each.name(), each.summary() || each.description()]).sort(),
      ...command.registeredArguments.flatMap(({ argChoices }) => offer(argChoices)),
      ...options.flatMap((option) => namesOf(option).map((name): Candidate => [name, option.description])),
    ];
    const values = options
      .filter(({ required }) => required)
      .flatMap((option) => namesOf(option).map((name) => [`${state} ${name}`, offer(option.argChoices)] as const));
    return [[state, candidates], ...values];
  });
}

const quotePosix = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const quoteFish = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
const quoteDoubling = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const formatRows = (states: States, row: (state: string, candidates: readonly Candidate[]) => string): string =>
  states.map(([state, candidates]) => row(state, candidates)).join('\n');

/** A function that puts a state's candidates in `offered`, or fails where there is no such state. */
const formatPosixTable = (states: States, show: (candidate: Candidate) => string): string => `_dsc_offer() {
  case "$1" in
${formatRows(states, (state, all) => `    '${state}') offered=(${all.map((each) => quotePosix(show(each))).join(' ')}) ;;`)}
    *) return 1 ;;
  esac
}`;

const generateBash = (states: States): string => `${formatPosixTable(states, ([word]) => word)}

_dsc() {
  local state=dsc word offered current=\${COMP_WORDS[COMP_CWORD]#=}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $word == = ]]; then continue
    elif [[ $state == *' -'* ]]; then state=\${state% *}
    elif _dsc_offer "$state $word"; then state="$state $word"
    fi
  done
  _dsc_offer "$state"
  COMPREPLY=($(compgen -W "\${offered[*]}" -- "$current"))
}

complete -o default -F _dsc dsc
`;

const generateZsh = (states: States): string => `#compdef dsc

${formatPosixTable(states, ([word, description]) => (description ? `${word}:${description}` : word))}

_dsc() {
  local at=dsc word
  local -a offered
  for word in "\${(@)words[2,CURRENT-1]}"; do
    if [[ $at == *' -'* ]]; then at=\${at% *}
    elif _dsc_offer "$at $word"; then at="$at $word"
    fi
  done
  _dsc_offer "$at"
  if (( $#offered )); then _describe dsc offered; else _files; fi
}

if [[ $funcstack[1] == _dsc ]]; then _dsc "$@"; else compdef _dsc dsc; fi
`;

const printInFish = (candidates: readonly Candidate[]): string =>
  candidates.length === 0
    ? '__fish_complete_path (commandline -ct)'
    : `printf '%s\\t%s\\n' ${candidates.flat().map(quoteFish).join(' ')}`;

const generateFish = (states: States): string => `function __dsc_complete
    set -l states ${states.map(([state]) => quoteFish(state)).join(' ')}
    set -l state dsc
    for word in (commandline -opc)[2..-1]
        if string match -q -- '* -*' $state
            set state (string replace -r ' [^ ]*$' '' -- $state)
        else if contains -- "$state $word" $states
            set state "$state $word"
        end
    end
    switch $state
${formatRows(states, (state, all) => `        case '${state}'\n            ${printInFish(all)}`)}
    end
end

complete -c dsc -f -a '(__dsc_complete)'
`;

const listInElvish = (candidates: readonly Candidate[]): string =>
  candidates.map((each) => `[${each.map(quoteDoubling).join(' ')}]`).join(' ');

const generateElvish = (states: States): string => `use re

var dsc-states = [
${formatRows(states, (state, all) => `  &'${state}'=[${listInElvish(all)}]`)}
]

set edit:completion:arg-completer[dsc] = {|@words|
  var state = dsc
  for word $words[1..-1] {
    if (re:match ' -' $state) {
      set state = (re:replace ' [^ ]*$' '' $state)
    } elif (has-key $dsc-states $state' '$word) {
      set state = $state' '$word
    }
  }
  for each $dsc-states[$state] {
    edit:complex-candidate $each[0] &display=$each[0]'  '$each[1]
  } else {
    edit:complete-filename $words[-1]
  }
}
`;

const generatePowerShell = (
  states: States,
): string => `Register-ArgumentCompleter -Native -CommandName dsc -ScriptBlock {
    param([string] $WordToComplete, [System.Management.Automation.Language.CommandAst] $CommandAst, [int] $CursorPosition)

    # Each word is followed by its description.
    $states = @{
${formatRows(states, (state, all) => `        '${state}' = @(${all.flat().map(quoteDoubling).join(', ')})`)}
    }
    $state = 'dsc'
    foreach ($element in $CommandAst.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $CursorPosition) { break }
        if ($state -like '* -*') { $state = $state -replace ' [^ ]*$' }
        elseif ($states.ContainsKey("$state $element")) { $state = "$state $element" }
    }
    $offered = $states[$state]
    for ($index = 0; $index -lt $offered.Count; $index += 2) {
        $word = $offered[$index]
        if ($word.StartsWith($WordToComplete, [System.StringComparison]::OrdinalIgnoreCase)) {
            [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', "$word $($offered[$index + 1])")
        }
    }
}
`;

const GENERATORS: Readonly<Record<ShellName, (states: States) => string>> = {
  bash: generateBash,
  elvish: generateElvish,
  fish: generateFish,
  powershell: generatePowerShell,
  zsh: generateZsh,
};

export const generateCompleter = (program: Command, shell: ShellName): string => GENERATORS[shell](listStates(program));
