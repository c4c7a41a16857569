# Completion of repute for fish. Where repute offers nothing, fish offers files.
function __repute_offers
    set -l words (commandline -opc)
    set -l program (string replace -r '^~/' "$HOME/" -- $words[1])
    set -e words[1]
    set -l current (commandline -ct)
    $program __complete $words "=$current" 2>/dev/null
end
complete -c repute -f -n '__repute_offers | string length -q' -a '(__repute_offers)'
