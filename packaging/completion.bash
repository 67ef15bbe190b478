# shellcheck shell=bash
# Bash completion for soundhole. It asks the program, so it knows the user's own presets too.

_soundhole_listed() { # PROGRAM SUBJECT KEY
    "$1" list "$2" --json 2>/dev/null | sed -n "s/.*\"$3\": \"\([^\"]*\)\".*/\1/p"
}

# The words that --help gives for an option, as in "[pcm16, pcm24 or float; default pcm24]".
_soundhole_choices() { # OPTION, with the help on standard input
    awk -v option="$1" '/^  -/ { wanted = $1 == option || $2 == option } wanted' | tr -s ' \n' ' ' |
        sed -n 's/.*\[\([^];]* or [^];]*\)[];].*/\1/p' | sed 's/, \| or /\n/g'
}

_soundhole_candidates() { # PROGRAM, with the variables that _init_completion sets
    local command=play
    case ${words[1]} in
    render | factor | clone | list) command=${words[1]} ;;
    design) command="design ${words[2]}" ;;
    esac
    # shellcheck disable=SC2086 # A command may be two words.
    case $prev,$cur in
    --preset,*) _soundhole_listed "$1" presets name ;;
    --controller,*) _soundhole_listed "$1" controllers name ;;
    --set,*) _soundhole_listed "$1" params key | sed 's/$/=/' ;;
    *,-*) "$1" $command --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z0-9-]*\).*/\2/p' ;;
    -*) "$1" $command --help 2>/dev/null | _soundhole_choices "$prev" ;;
    list,*) printf '%s\n' presets params controllers devices tracks ;;
    design,*) printf '%s\n' fit digitize ;;
    *) ((cword > 1)) || "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' ;;
    esac
}

_soundhole() {
    local cur prev words cword candidate
    _init_completion -s || return
    # Not compgen -W, which would expand a preset's name as shell code.
    while IFS= read -r candidate || [[ -n $candidate ]]; do
        if [[ $candidate == "${cur//\\/}"* ]]; then
            COMPREPLY+=("$(printf %q "$candidate")")
        fi
    done < <(_soundhole_candidates "${words[0]/#\~/$HOME}")
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
}

complete -o default -F _soundhole soundhole
