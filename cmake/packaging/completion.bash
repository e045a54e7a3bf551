# Bash completion for tapecam. Commands, options and machines are asked of the program, so they cannot go stale.

_tapecam() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 command=${COMP_WORDS[1]} words=
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        words="$("$program" --help | awk '/^  [a-z]/ { print $1 }')"
        [[ $word != -* ]] || words="--help --version"
    elif [[ $word == -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null | grep -Eo '^  (-[a-z] \[ )?--[a-z0-9-]+' | grep -o -- '--.*')
    elif [[ $previous =~ ^(-m|--machine|--from|machines)$ ]]; then
        words=$("$program" machines | awk '/^[a-z0-9-]+  / { print $1 }')
    fi
    # With nothing to offer, the shell completes the name of a file.
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _tapecam tapecam
