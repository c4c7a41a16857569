#compdef repute
# Completion of repute for zsh.
_repute() {
	local -a offers
	offers=(${(f)"$(${~words[1]} __complete "${(@)words[2,CURRENT-1]}" "=$PREFIX" 2>/dev/null)"})
	if (( ${#offers} )); then
		compadd -a offers
	else
		_files
	fi
}
if [[ $funcstack[1] == _repute ]]; then
	_repute "$@"
else
	compdef _repute repute
fi
