
# The end of fish's completion for soundhole. tools/completion puts the commands and options before it.

function __soundhole_at_command
    test (count (commandline -opc)) -eq 1
end

function __soundhole_after --argument-names command
    set -l words (commandline -opc)
    test "$words[2..]" = $command
end

# Without a command it plays.
function __soundhole_is --argument-names command
    set -l words (commandline -opc)
    if test "$words[2]" = design
        test "design_$words[3]" = $command
    else if contains -- "$words[2]" $__soundhole_commands
        test $words[2] = $command
    else
        test $command = play
    end
end

# It asks the program, so it knows the user's own presets too.
function __soundhole_values --argument-names subject
    set -l program (string replace -r '^~' $HOME -- (commandline -opc)[1])
    if test $subject = params
        $program list params --json 2>/dev/null | string replace -rf '.*"key": "([^"]*)".*' '$1='
    else
        $program list $subject --json 2>/dev/null | string replace -rf '.*"name": "([^"]*)".*' '$1'
    end
end

complete -c soundhole -n '__soundhole_after design' -f -a 'fit digitize'
complete -c soundhole -n __soundhole_at_command -s V -l version -d 'Show the version'
