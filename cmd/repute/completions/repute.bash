# Completion of repute for bash. Where repute offers nothing, bash offers files.
_repute() {
	local word
	COMPREPLY=()
	while IFS= read -r word; do
		COMPREPLY+=("$word")
	done < <("${1/#\~\//$HOME/}" __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "=$2" 2>/dev/null)
}
complete -o default -F _repute repute
