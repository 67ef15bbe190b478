
# The end of zsh's completion for soundhole. tools/completion puts the commands and options before it.

local program=${(Q)${words[1]/#\~/$HOME}}

# It asks the program, so it knows the user's own presets too.
_soundhole_values() {
    local subject=$@[-1] key=name
    local -a names
    [[ $subject == params ]] && key=key
    if [[ $subject != files ]]; then
        names=(${(f)"$($program list $subject --json 2>/dev/null | sed -n "s/.*\"$key\": \"\([^\"]*\)\".*/\1/p")"})
    fi
    if [[ $subject == params ]]; then
        compadd -S = -a names
    else
        compadd -a names || _files
    fi
}

local command=play operand='*:file:_files'
if ((CURRENT == 2)) && [[ $PREFIX != -* ]]; then
    _describe command commands || _files
    return
elif [[ $words[2] == design ]]; then
    if ((CURRENT == 3)); then
        compadd fit digitize
        return
    fi
    command=design_$words[3]
    shift 2 words
    ((CURRENT -= 2))
elif ((${commands[(I)${(b)words[2]}:*]})); then
    command=$words[2]
    shift words
    ((CURRENT--))
fi
[[ $command == [a-z_]## ]] || return
local table=options_$command
local -a first
[[ $command == list ]] && first=("1:subject:($subjects)")
_arguments -S ${(P)table} $first $operand
