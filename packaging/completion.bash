# shellcheck shell=bash
# Bash completion for lcdstation and lcdlot. The build appends _lcdstation_words, from their help.

_lcdstation() {
    local typed=$2 previous=$3 command=${1##*/} word words
    if [[ $command == lcdstation ]]; then
        for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
            [[ " $(_lcdstation_words lcdstation) " == *" $word "* && $word != -* ]] || continue
            command=$word
            break
        done
    fi
    if [[ $previous == --model || ($previous == models && $typed != -*) ]]; then
        words=$(lcdstation models 2>/dev/null | awk '$1 ~ /[0-9-]/ { print $1 }')
    elif [[ $typed == -* ]]; then
        words=$(_lcdstation_words "$command" | tr ' ' '\n' | grep '^-')
    elif [[ $previous != -* || $command == lcdstation && $previous == --json ]]; then
        words=$(_lcdstation_words "$command" | tr ' ' '\n' | grep -v '^-')
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$typed")
}

# Where no word fits, file names are offered.
complete -o default -F _lcdstation lcdstation lcdlot
